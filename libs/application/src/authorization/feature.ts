import type { Feature } from '../runtime/feature.js';
import { AuthorizeHandler } from './authorize.js';
import { CheckAuthorizationHandler } from './check-authorization.js';

export const authorizationFeature: Feature = {
  providers: [CheckAuthorizationHandler, AuthorizeHandler],
};
