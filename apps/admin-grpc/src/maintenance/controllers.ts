import type { Type } from '@nestjs/common';

export const maintenanceControllers: Type[] = [];
