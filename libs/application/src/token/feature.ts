import type { Feature } from '../runtime/feature.js';
import { AccessTokens } from './access-tokens.js';
import { AuthenticateBearerHandler } from './authenticate-bearer.js';
import { GetBearerAbilitiesHandler } from './get-bearer-abilities.js';
import { GetUserinfoHandler } from './get-userinfo.js';
import { IdTokens } from './id-tokens.js';
import { IntrospectTokenHandler } from './introspect-token.js';
import { IssueMachineTokenHandler } from './issue-machine-token.js';
import { RevokeTokenHandler, TokenRevoker } from './revoke-token.js';

export const tokenFeature: Feature = {
  providers: [
    AccessTokens,
    IdTokens,
    TokenRevoker,
    IssueMachineTokenHandler,
    RevokeTokenHandler,
    IntrospectTokenHandler,
    AuthenticateBearerHandler,
    GetUserinfoHandler,
    GetBearerAbilitiesHandler,
  ],
};
