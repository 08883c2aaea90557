import type { Type } from '@nestjs/common';

export const auditControllers: Type[] = [];
