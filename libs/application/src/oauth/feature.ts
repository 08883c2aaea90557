import { CONSENTS } from '#domain/consent/consent';
import type { Feature } from '../runtime/feature.js';
import { Consents } from './consent/consents.js';
import { ListConsentsHandler } from './consent/list-consents.js';
import { RevokeConsentHandler } from './consent/revoke-consent.js';

export const oauthFeature: Feature = {
  providers: [Consents, ListConsentsHandler, RevokeConsentHandler],
  aggregates: [CONSENTS],
};
