import { Injectable } from '@nestjs/common';
import { type Holder, type Stake, stakesOf, stakesOfChange, stakesOfRoles } from '#domain/ability/stakes';
import type { States } from '#domain/core/aggregate';
import { ADMIN_ROLE } from '#domain/role/built-in-roles';
import type { TenantKey } from '#domain/tenant/tenant-key';
import { LiveModel } from '../read-model/live-model.js';
import { resolveRoles } from '../role/resolve-roles.js';
import { Refused } from '../store/refused.js';
import type { AdminCaller } from './caller.js';
import { Powers } from './powers.js';
import { Refusals } from './refusals.js';

/** Sees to it that no caller hands out, takes away or gets control of an ability that it lacks. */
@Injectable()
export class Delegation {
  constructor(
    private readonly model: LiveModel,
    private readonly refusals: Refusals,
  ) {}

  /** For the grants and roles that a change adds or removes. */
  requireChange(caller: AdminCaller, before: Holder | undefined, after: Holder, states: States = this.model.view) {
    return this.#require(caller, stakesOfChange(before, after, states, Date.now()), 'this would hand out or take away');
  }

  /** For whatever makes someone a holder of roles later, such as an invitation. */
  async requireRoles(caller: AdminCaller, tenant: TenantKey | null, ids: readonly string[]): Promise<void> {
    const roles = resolveRoles(this.model.view, tenant, ids);
    await this.requireChange(caller, undefined, { tenant, roles, abilities: [] });
  }

  /** For a change to a user or client. Its secret, address or settings are a way to act as it. */
  async requireHolder(caller: AdminCaller, holder: Holder & { id: string }): Promise<void> {
    if (holder.id === caller.holder.id) return;
    const stakes = stakesOf(holder, this.model.view, Date.now()).filter(({ ability }) => !ability.negation);
    await this.#require(caller, stakes, 'the one it would change holds');
  }

  /** For what is a way to act as anyone in a tenant or, with null, in the deployment. */
  requireAdministrator(caller: AdminCaller, tenant: TenantKey | null): Promise<void> {
    const stakes = stakesOfRoles([{ id: ADMIN_ROLE, life: 0 }], tenant, this.model.view, Date.now());
    return this.#require(caller, stakes, 'this could give access to');
  }

  async #require(caller: AdminCaller, stakes: readonly Stake[], how: string): Promise<void> {
    if (stakes.length === 0) return;
    const lacked = new Powers(caller.holder, this.model.view, Date.now()).lacking(stakes)?.ability;
    if (!lacked) return;
    await this.refusals.refuse(
      caller,
      { cause: 'escalation', ability: lacked.id, target: lacked.target },
      new Refused(
        'permission_denied',
        `${how} the ability ${lacked.id}, which the caller does not hold as widely or as long`,
      ),
    );
  }
}
