import type { Type } from '@nestjs/common';

export const proofControllers: Type[] = [];
