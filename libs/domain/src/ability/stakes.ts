import type { States } from '../core/aggregate.js';
import { builtInAbilities } from '../role/built-in-roles.js';
import { assignedRoles, type RoleHolder, type RoleRef } from '../role/held-roles.js';
import { ROLES, roleStreamId } from '../role/role.js';
import { tenantIdOf, type TenantKey } from '../tenant/tenant-key.js';
import { type Ability, type AbilityGrant, type AbilityHolder, unexpired } from './ability-grant.js';

/** An ability that a change hands out, takes away or gives control of. Whoever makes the change must hold it. */
export interface Stake {
  readonly ability: Ability;
  /** For how long they must hold it. */
  readonly until: number;
}

/** A user or client, or a role, which holds no roles. */
export type Holder = AbilityHolder & Pick<RoleHolder, 'tenant'> & Partial<RoleHolder>;

/** Held in a tenant, an ability with no target reaches that tenant. */
export function confined(ability: Ability, tenant: TenantKey | null): Ability {
  return tenant && ability.target === null ? { ...ability, target: tenantIdOf(tenant) } : ability;
}

function ofGrants(grants: readonly AbilityGrant[], tenant: TenantKey | null, now: number): Stake[] {
  return unexpired(grants, now).map(({ ability, expiresAt }) => ({
    ability: confined(ability, tenant),
    until: expiresAt ?? Infinity,
  }));
}

export function stakesOfRoles(
  roles: readonly RoleRef[],
  tenant: TenantKey | null,
  states: States,
  now: number,
): Stake[] {
  return assignedRoles({ tenant, roles }, states).flatMap(({ id }) => [
    ...builtInAbilities(id, tenant && tenantIdOf(tenant)).map((ability) => ({ ability, until: Infinity })),
    ...ofGrants((tenant && states.get(ROLES, roleStreamId(tenant, id))?.abilities) ?? [], tenant, now),
  ]);
}

/** All of a holder's abilities and negations, with those of its disabled roles. */
export function stakesOf({ abilities, roles = [], tenant }: Holder, states: States, now: number): Stake[] {
  return [...ofGrants(abilities, tenant, now), ...stakesOfRoles(roles, tenant, states, now)];
}

/** What one state of a holder has that another has not. */
function beyond(one: Holder, other: Holder | undefined): Holder {
  const grants = new Set(other?.abilities.map(({ grantId }) => grantId));
  return {
    tenant: one.tenant,
    abilities: one.abilities.filter(({ grantId }) => !grants.has(grantId)),
    roles: one.roles?.filter(({ id, life }) => !other?.roles?.some((role) => role.id === id && role.life === life)),
  };
}

export function stakesOfChange(before: Holder | undefined, after: Holder, states: States, now: number): Stake[] {
  const removed = before ? stakesOf(beyond(before, after), states, now) : [];
  return [
    ...stakesOf(beyond(after, before), states, now),
    // Removing a negation hands out what it denied, for as long as it would have lasted.
    ...removed.map((stake) => (stake.ability.negation ? stake : { ...stake, until: now })),
  ];
}
