import type { Type } from '@nestjs/common';
import { MaintenanceController } from './maintenance.controller.js';

export const maintenanceControllers: Type[] = [MaintenanceController];
