import { AccountScreen } from './account/account-screen.js';
import { AccountController } from './account/account.controller.js';
import { HandoverController } from './account/handover.controller.js';
import { Cookies } from './browser/cookies.js';
import { Csrf } from './browser/csrf.js';
import { FormFailures } from './browser/form-errors.js';
import { PageTenant } from './browser/page-tenant.js';
import { SessionCookie } from './browser/session-cookie.js';
import type { Routes } from './http/routes.js';
import { DeviceCookie } from './login/device-cookie.js';
import { EntranceController } from './login/entrance.controller.js';
import { InvitationController } from './login/invitation.controller.js';
import { LinkVisits } from './login/link-visits.js';
import { LoginCompletion } from './login/login-completion.js';
import { LoginPrompt } from './login/login-prompt.js';
import { LoginController } from './login/login.controller.js';
import { MagicLinkController } from './login/magic-link.controller.js';
import { PendingLogins } from './login/pending-login.js';
import { ResetController } from './login/reset.controller.js';
import { SideDoors } from './login/side-doors.js';
import { SignUpController } from './login/sign-up.controller.js';
import { TenantFinder } from './login/tenant-finder.js';
import { VerifyEmailController } from './login/verify-email.controller.js';

/** The pages on which people sign in. */
export const signInRoutes: Routes = {
  controllers: [
    LoginController,
    EntranceController,
    MagicLinkController,
    ResetController,
    SignUpController,
    VerifyEmailController,
    AccountController,
    InvitationController,
    HandoverController,
  ],
  providers: [
    Cookies,
    Csrf,
    SessionCookie,
    DeviceCookie,
    PendingLogins,
    LoginPrompt,
    LoginCompletion,
    PageTenant,
    FormFailures,
    TenantFinder,
    SideDoors,
    LinkVisits,
    AccountScreen,
  ],
};
