import type { Type } from '@nestjs/common';

export const invitationControllers: Type[] = [];
