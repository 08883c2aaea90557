import { CONSENTS } from '#domain/consent/consent';
import type { Feature } from '../runtime/feature.js';
import { ClientAssertions } from './assertion/client-assertions.js';
import { ClientKeys } from './assertion/client-keys.js';
import { Consents } from './consent/consents.js';
import { ListConsentsHandler } from './consent/list-consents.js';
import { RevokeConsentHandler } from './consent/revoke-consent.js';
import { DpopProofs } from './dpop/dpop-proofs.js';
import { ExchangeTokenHandler } from './exchange/exchange-token.js';
import { OneTimeValues } from './one-time-values.js';
import { PushRequestHandler } from './pushed/push-request.js';
import { PushedRequests } from './pushed/pushed-requests.js';

export const oauthFeature: Feature = {
  providers: [
    Consents,
    ListConsentsHandler,
    RevokeConsentHandler,
    OneTimeValues,
    ClientKeys,
    ClientAssertions,
    DpopProofs,
    PushedRequests,
    PushRequestHandler,
    ExchangeTokenHandler,
  ],
  aggregates: [CONSENTS],
};
