import { AbilityManager, covers } from '#abilities';
import type { Ability } from '#domain/ability/ability-grant';
import { heldAbilities } from '#domain/ability/held-abilities';
import { confined, type Stake } from '#domain/ability/stakes';
import type { Client } from '#domain/client/client';
import type { States } from '#domain/core/aggregate';
import { GRANT_ABILITY, isAdminAbility } from '#domain/role/built-in-roles';
import { tenantIdOf } from '#domain/tenant/tenant-key';

type Holder = Pick<Client, 'tenant' | 'roles' | 'abilities'>;

/** What a user or client could hand out at one moment. */
export class Powers {
  readonly #byId = new Map<string, Stake[]>();

  constructor(holder: Holder, states: States, now: number) {
    const { tenant } = holder;
    for (const held of heldAbilities(holder, states, now)) {
      const ability = confined(held.ability, tenant);
      // It could not use such an ability, so it must not pass it on.
      if (tenant && isAdminAbility(ability.id) && ability.target !== tenantIdOf(tenant)) continue;
      const same = this.#byId.get(ability.id) ?? [];
      same.push({ ability, until: held.grant?.expiresAt ?? Infinity });
      this.#byId.set(ability.id, same);
    }
  }

  /** The first of the stakes that is beyond the holder. */
  lacking(stakes: readonly Stake[]): Stake | undefined {
    return stakes.find((stake) => !this.#covers(stake));
  }

  #covers({ ability, until }: Stake): boolean {
    const { id, target } = ability;
    const delegated =
      !isAdminAbility(id) &&
      new AbilityManager(this.#lasting(GRANT_ABILITY, until)).verify(GRANT_ABILITY, { id }, null, { target });
    return covers([...this.#lasting(id, until), ...(delegated ? [{ id, target }] : [])], ability);
  }

  /** An ability that ends sooner does not count. A negation always does. */
  #lasting(id: string, until: number): Ability[] {
    const held = this.#byId.get(id) ?? [];
    return held.filter((each) => each.ability.negation || each.until >= until).map(({ ability }) => ability);
  }
}
