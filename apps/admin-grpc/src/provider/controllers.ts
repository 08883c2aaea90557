import type { Type } from '@nestjs/common';

export const providerControllers: Type[] = [];
