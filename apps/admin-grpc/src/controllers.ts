import type { Type } from '@nestjs/common';
import { auditControllers } from './audit/controllers.js';
import { directoryControllers } from './directory/controllers.js';
import { invitationControllers } from './invitation/controllers.js';
import { maintenanceControllers } from './maintenance/controllers.js';
import { proofControllers } from './proof/controllers.js';
import { providerControllers } from './provider/controllers.js';

export const CONTROLLERS: Type[] = [
  ...directoryControllers,
  ...auditControllers,
  ...proofControllers,
  ...providerControllers,
  ...invitationControllers,
  ...maintenanceControllers,
];
