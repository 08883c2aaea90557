import { AuthorizationFlow } from './authorize/authorization-flow.js';
import { AuthorizationResponse } from './authorize/authorization-response.js';
import { AuthorizeController } from './authorize/authorize.controller.js';
import { PushController } from './authorize/push.controller.js';
import { Destinations } from './browser/destinations.js';
import { ConsentPrompt } from './consent/consent-prompt.js';
import { ConsentController } from './consent/consent.controller.js';
import { DiscoveryController } from './discovery/discovery.controller.js';
import type { Routes } from './http/routes.js';
import { LogoutController } from './logout/logout.controller.js';
import { RegistrationController } from './registration/registration.controller.js';
import { Dpop } from './token/dpop.js';
import { TokenController } from './token/token.controller.js';
import { Bearers } from './userinfo/bearers.js';
import { UserinfoController } from './userinfo/userinfo.controller.js';

/** The endpoints that clients call. */
export const protocolRoutes: Routes = {
  controllers: [
    DiscoveryController,
    AuthorizeController,
    PushController,
    ConsentController,
    TokenController,
    UserinfoController,
    RegistrationController,
    LogoutController,
  ],
  providers: [AuthorizationFlow, AuthorizationResponse, ConsentPrompt, Destinations, Bearers, Dpop],
};
