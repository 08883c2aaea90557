import { canonicalJson } from '../core/changes.js';
import { accept, type Decision, refuse } from '../core/decision.js';
import {
  type Ability,
  type AbilityEvent,
  type AbilityGrant,
  type AbilityHolder,
  MAX_ABILITIES,
  unexpired,
} from './ability-grant.js';

const TOO_MANY = refuse('failed_precondition', `one role, user or client holds at most ${MAX_ABILITIES} abilities`);

/** A holder's state is read whole for each decision about it, and written whole at each change. */
const MAX_CHARACTERS = 500_000;
const TOO_LARGE = refuse(
  'failed_precondition',
  `the abilities of one role, user or client take at most ${MAX_CHARACTERS} characters of JSON in all`,
);

function fit(abilities: readonly Ability[]): boolean {
  let size = 0;
  return abilities.every((ability) => (size += JSON.stringify(ability).length) <= MAX_CHARACTERS);
}

export function grantAbility(
  holder: AbilityHolder,
  grant: Omit<AbilityGrant, 'grantedAt'>,
  now: number,
): Decision<AbilityEvent> {
  const held = unexpired(holder.abilities, now);
  if (held.some(({ grantId }) => grantId === grant.grantId))
    return refuse('already_exists', 'the grant already exists');
  if (!fit([...held, grant].map(({ ability }) => ability))) return TOO_LARGE;
  return held.length < MAX_ABILITIES ? accept({ type: 'AbilityGranted', ...grant }) : TOO_MANY;
}

export function revokeAbility(holder: AbilityHolder, grantId: string, now: number): Decision<AbilityEvent> {
  return unexpired(holder.abilities, now).some((grant) => grant.grantId === grantId)
    ? accept({ type: 'AbilityRevoked', grantId })
    : refuse('not_found', 'no such ability grant');
}

/** Makes the holder's permanent abilities the wanted ones. Those it has already keep their grants; expiring grants stay. */
export function setAbilities(
  holder: AbilityHolder,
  wanted: readonly Ability[],
  newId: () => string,
): Decision<AbilityEvent> {
  const expiring = holder.abilities.filter(({ expiresAt }) => expiresAt !== null);
  if (!fit([...wanted, ...expiring.map(({ ability }) => ability)])) return TOO_LARGE;
  const missing = new Map(wanted.map((ability) => [canonicalJson(ability), ability]));
  const revoked = holder.abilities.filter(
    ({ ability, expiresAt }) => expiresAt === null && !missing.delete(canonicalJson(ability)),
  );
  if (holder.abilities.length - revoked.length + missing.size > MAX_ABILITIES) return TOO_MANY;
  const revocations = (negation: boolean) =>
    revoked
      .filter(({ ability }) => ability.negation === negation)
      .map(({ grantId }): AbilityEvent => ({ type: 'AbilityRevoked', grantId }));
  const grants = (negation: boolean) =>
    [...missing.values()]
      .filter((ability) => ability.negation === negation)
      .map((ability): AbilityEvent => ({ type: 'AbilityGranted', grantId: newId(), ability, expiresAt: null }));
  // In this order, a holder left halfway may do nothing that neither its old nor its new abilities allow.
  return accept(...revocations(false), ...grants(true), ...grants(false), ...revocations(true));
}

/** With each event's metadata, and three bytes to a character, this stays under the most that the log takes at once. */
const APPEND_CHARACTERS = 200_000;
const METADATA_CHARACTERS = 1500;

/** As many of the events as fit in one append. */
export function firstAppend(events: readonly AbilityEvent[]): AbilityEvent[] {
  let size = 0;
  return events.filter(
    (event, i) => (size += JSON.stringify(event).length + METADATA_CHARACTERS) <= APPEND_CHARACTERS || i === 0,
  );
}
