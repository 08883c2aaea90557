import type { Feature } from '../runtime/feature.js';
import { AuthenticateAdminHandler } from './authenticate-admin.js';
import { Authority } from './authority.js';
import { Pages } from './pages.js';
import { Refusals } from './refusals.js';
import { Retries } from './retries.js';

export const adminFeature: Feature = { providers: [AuthenticateAdminHandler, Authority, Refusals, Pages, Retries] };
