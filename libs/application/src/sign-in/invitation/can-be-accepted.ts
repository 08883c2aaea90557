import { type Invitation, isOpen } from '#domain/sign-in/invitation';
import { USERS } from '#domain/user/user';
import { findAll, type View } from '../../read-model/view.js';

/** Deleting a user also ends the invitations that their address had by then, or they could come back in by one. */
export function canBeAccepted(invitation: Invitation | undefined, view: View, now: number): invitation is Invitation {
  if (!isOpen(invitation, view, now)) return false;
  const deleted = [...findAll(view, USERS, `former-email:${invitation.emailHash}`)];
  return deleted.every(({ updatedAt }) => updatedAt < invitation.createdAt);
}
