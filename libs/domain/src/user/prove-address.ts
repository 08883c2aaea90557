import type { EmailVerified, User } from './user.js';

/**
 * What follows when the owner of an address shows that it is theirs. Whoever made the account before that may be a
 * stranger, and keeps no way in, unless the owner has shown that it was they.
 */
export function proveAddress(user: User, via: EmailVerified['via'], madeTheAccount = false): EmailVerified[] {
  return user.emailVerified ? [] : [{ type: 'EmailVerified', via, evicts: user.unproven && !madeTheAccount }];
}
