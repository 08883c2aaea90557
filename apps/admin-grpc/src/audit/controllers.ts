import type { Type } from '@nestjs/common';
import { AuditController } from './audit.controller.js';

export const auditControllers: Type[] = [AuditController];
