import type { Type } from '@nestjs/common';
import { InvitationController } from './invitation.controller.js';

export const invitationControllers: Type[] = [InvitationController];
