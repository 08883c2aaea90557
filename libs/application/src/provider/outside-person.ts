import type { ProfileChanges } from '#domain/user/profile';
import { emailAddress, profileFields } from '../user/user-shape.js';

/** What a provider says of someone who signed in there. */
export interface OutsidePerson {
  readonly subject: string;
  readonly email?: string;
  readonly emailVerified: boolean;
  readonly profile: ProfileChanges;
}

const COPIED = ['name', 'given_name', 'family_name', 'preferred_username', 'picture', 'locale'] as const;

/** Takes OpenID claims. One that would not pass as a user's field is left out, and stops no sign-in. */
export function personOf(subject: string, claims: Readonly<Record<string, unknown>>): OutsidePerson {
  const email = emailAddress.safeParse(claims.email).data;
  return {
    subject,
    email,
    // Some providers send it as text.
    emailVerified: email !== undefined && (claims.email_verified === true || claims.email_verified === 'true'),
    profile: Object.fromEntries(COPIED.map((name) => [name, profileFields.shape[name].safeParse(claims[name]).data])),
  };
}
