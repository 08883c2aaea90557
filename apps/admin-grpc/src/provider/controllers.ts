import type { Type } from '@nestjs/common';
import { ProviderController } from './provider.controller.js';

export const providerControllers: Type[] = [ProviderController];
