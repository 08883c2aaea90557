import { SESSIONS } from '#domain/session/session';
import type { Feature } from '../runtime/feature.js';
import { CheckPasswordHandler } from './check-password.js';
import { EndSessionHandler } from './end-session.js';
import { PasswordCheck } from './password-check.js';
import { PlanLogoutHandler } from './plan-logout.js';
import { StartSessionHandler } from './start-session.js';

export const sessionFeature: Feature = {
  providers: [PasswordCheck, CheckPasswordHandler, StartSessionHandler, EndSessionHandler, PlanLogoutHandler],
  aggregates: [SESSIONS],
};
