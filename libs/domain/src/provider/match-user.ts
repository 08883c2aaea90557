import type { Counted } from '../core/counted.js';
import { normalizeEmail } from '../user/profile.js';
import type { User } from '../user/user.js';
import type { ProviderSettings } from './provider-settings.js';

export type Mismatch =
  | 'user_disabled'
  | 'no_email'
  | 'email_not_allowed'
  | 'email_taken'
  | 'provider_email_unverified'
  | 'user_email_unverified'
  | 'unknown_user';

export interface ProviderLoginFailed extends Counted {
  readonly type: 'ProviderLoginFailed';
  readonly provider: string;
  /** `not_confirmed`: the provider's answer did not pass its checks. */
  readonly reason: Mismatch | 'not_confirmed';
}

export interface Candidates<U> {
  /** The user whom the provider's subject is linked to. */
  readonly linked?: U;
  /** The user whom the subject created with an address that the provider had not verified. */
  readonly linkedUnverified?: U;
  readonly sameEmail?: U;
}

export type Match<U> =
  | { readonly kind: 'known' | 'link'; readonly user: U }
  | { readonly kind: 'create'; readonly email: string }
  | { readonly kind: 'refused'; readonly reason: Mismatch; readonly user?: U };

/** Who a provider's person is here: by subject, then by an address that both sides verified, else someone new. */
export function matchUser<U extends Pick<User, 'id' | 'status' | 'emailVerified'>>(
  settings: Pick<ProviderSettings, 'linkByEmail' | 'createUsers' | 'emailDomains'>,
  { email, emailVerified }: { readonly email?: string; readonly emailVerified: boolean },
  { linked, linkedUnverified, sameEmail }: Candidates<U>,
): Match<U> {
  const refused = (reason: Mismatch, user?: U): Match<U> => ({ kind: 'refused', reason, user });
  const found = (kind: 'known' | 'link', user: U) =>
    user.status === 'active' ? { kind, user } : refused('user_disabled', user);

  const domain = emailVerified && email ? normalizeEmail(email).replace(/.*@/, '') : '';
  if (settings.emailDomains.length > 0 && !settings.emailDomains.includes(domain)) return refused('email_not_allowed');
  if (linked) return found('known', linked);
  if (sameEmail && sameEmail.id === linkedUnverified?.id && emailVerified) return found('link', sameEmail);
  // Anyone can claim a stranger's address. Once its owner has proved it, the account is theirs alone.
  if (linkedUnverified && !linkedUnverified.emailVerified) return found('known', linkedUnverified);

  if (!email) return refused('no_email');
  if (!sameEmail)
    return settings.createUsers && !linkedUnverified ? { kind: 'create', email } : refused('unknown_user');
  if (!settings.linkByEmail) return refused('email_taken', sameEmail);
  if (!emailVerified) return refused('provider_email_unverified', sameEmail);
  if (!sameEmail.emailVerified) return refused('user_email_unverified', sameEmail);
  return found('link', sameEmail);
}
