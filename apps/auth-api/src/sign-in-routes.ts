import { Cookies } from './browser/cookies.js';
import { Csrf } from './browser/csrf.js';
import { SessionCookie } from './browser/session-cookie.js';
import type { Routes } from './http/routes.js';
import { DeviceCookie } from './login/device-cookie.js';
import { LoginCompletion } from './login/login-completion.js';
import { LoginPrompt } from './login/login-prompt.js';
import { LoginController } from './login/login.controller.js';
import { PendingLogins } from './login/pending-login.js';

/** The pages on which people sign in. */
export const signInRoutes: Routes = {
  controllers: [LoginController],
  providers: [Cookies, Csrf, SessionCookie, DeviceCookie, PendingLogins, LoginPrompt, LoginCompletion],
};
