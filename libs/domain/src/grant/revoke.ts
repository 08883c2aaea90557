import { accept, type Decision } from '../core/decision.js';
import type { Grant, GrantEvent, RevocationReason } from './grant.js';

export function revokeGrant(grant: Grant | undefined, reason: RevocationReason): Decision<GrantEvent> {
  return grant && !grant.revoked ? accept({ type: 'GrantRevoked', reason }) : accept();
}
