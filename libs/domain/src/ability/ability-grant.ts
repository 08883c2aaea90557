/** A descriptor as `grantlog/abilities` normalises it. */
export interface Ability {
  readonly id: string;
  readonly condition: Readonly<Record<string, unknown>> | null;
  readonly fields: readonly string[] | null;
  readonly negation: boolean;
  readonly power: number;
  readonly target: string | null;
}

export interface AbilityGrant {
  readonly grantId: string;
  readonly ability: Ability;
  readonly expiresAt: number | null;
  readonly grantedAt: number;
}

/** A role, user or client. */
export interface AbilityHolder {
  readonly abilities: readonly AbilityGrant[];
}

export type AbilityEvent =
  | ({ readonly type: 'AbilityGranted' } & Omit<AbilityGrant, 'grantedAt'>)
  | { readonly type: 'AbilityRevoked'; readonly grantId: string };

export const MAX_ABILITIES = 1000;

export function unexpired(grants: readonly AbilityGrant[], now: number): AbilityGrant[] {
  return grants.filter(({ expiresAt }) => expiresAt === null || now < expiresAt);
}

export function evolveAbilities<S extends AbilityHolder>(holder: S, event: AbilityEvent, at: number): S {
  if (event.type === 'AbilityRevoked') {
    return { ...holder, abilities: holder.abilities.filter(({ grantId }) => grantId !== event.grantId) };
  }
  const { grantId, ability, expiresAt } = event;
  return { ...holder, abilities: [...unexpired(holder.abilities, at), { grantId, ability, expiresAt, grantedAt: at }] };
}
