import { canonicalJson } from '../core/changes.js';
import { accept, type Decision, refuse } from '../core/decision.js';
import { type Ability, type AbilityEvent, type AbilityHolder, MAX_ABILITIES } from './ability-grant.js';

/** Makes the holder's permanent abilities the wanted ones. Those it has already keep their grants; expiring grants stay. */
export function setAbilities(
  holder: AbilityHolder,
  wanted: readonly Ability[],
  newId: () => string,
): Decision<AbilityEvent> {
  const missing = new Map(wanted.map((ability) => [canonicalJson(ability), ability]));
  const revoked = holder.abilities.filter(
    ({ ability, expiresAt }) => expiresAt === null && !missing.delete(canonicalJson(ability)),
  );
  if (holder.abilities.length - revoked.length + missing.size > MAX_ABILITIES) {
    return refuse('failed_precondition', `one role, user or client holds at most ${MAX_ABILITIES} abilities`);
  }
  return accept<AbilityEvent>(
    ...revoked.map(({ grantId }) => ({ type: 'AbilityRevoked' as const, grantId })),
    ...[...missing.values()].map((ability) => ({
      type: 'AbilityGranted' as const,
      grantId: newId(),
      ability,
      expiresAt: null,
    })),
  );
}
