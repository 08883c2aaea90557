import type { Type } from '@nestjs/common';
import { ProofController } from './proof.controller.js';

export const proofControllers: Type[] = [ProofController];
