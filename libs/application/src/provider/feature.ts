import { PROVIDERS } from '#domain/provider/provider';
import type { Feature } from '../runtime/feature.js';
import { CheckProviderAnswerHandler } from './check-provider-answer.js';
import { GrantByProviderCodeHandler } from './grant-by-provider-code.js';
import { LinkedUsers } from './linked-users.js';
import { ProviderCheck } from './provider-check.js';
import { Providers } from './providers.js';
import { Upstreams } from './upstreams.js';

export const providerFeature: Feature = {
  providers: [Providers, Upstreams, LinkedUsers, ProviderCheck, CheckProviderAnswerHandler, GrantByProviderCodeHandler],
  aggregates: [PROVIDERS],
};
