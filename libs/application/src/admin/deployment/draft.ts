import { randomUUID } from 'node:crypto';
import { type Ability, type AbilityHolder, evolveAbilities } from '#domain/ability/ability-grant';
import { setAbilities } from '#domain/ability/set-abilities';
import { type Aggregate, type DomainEvent, type States, streamOf } from '#domain/core/aggregate';
import type { Decision } from '#domain/core/decision';
import { type Tenant, TENANTS } from '#domain/tenant/tenant';
import { throwIfRefused } from '../../store/refused.js';
import { evolved } from '../guarded.js';

/** The deployment as it would be after some decisions, none of which is written. */
export class Draft implements States {
  readonly now = Date.now();
  readonly #states = new Map<string, unknown>();

  constructor(private readonly base: States) {}

  get<S, E extends DomainEvent>(aggregate: Aggregate<S, E>, id: string): S | undefined {
    return (this.#states.get(streamOf(aggregate, id)) as S | undefined) ?? this.base.get(aggregate, id);
  }

  put<S, E extends DomainEvent>(aggregate: Aggregate<S, E>, id: string, state: S): S {
    this.#states.set(streamOf(aggregate, id), state);
    return state;
  }

  decide<S, E extends DomainEvent>(aggregate: Aggregate<S, E>, id: string, { events, refusal }: Decision<E>): S {
    throwIfRefused(refusal);
    const state = evolved(aggregate, id, this.get(aggregate, id), events, this.now);
    if (state === undefined) throw new Error(`the decision left no ${aggregate.category}`);
    return this.put(aggregate, id, state);
  }

  withAbilities<S extends AbilityHolder>(holder: S, wanted: readonly Ability[] | undefined): S {
    if (!wanted) return holder;
    const { events, refusal } = setAbilities(holder, wanted, randomUUID);
    throwIfRefused(refusal);
    return events.reduce((sum, event) => evolveAbilities(sum, event, this.now), holder);
  }

  /** One that the file has been checked to have. */
  tenant(id: string): Tenant {
    const tenant = this.get(TENANTS, id);
    if (!tenant) throw new Error(`there is no tenant ${id}`);
    return tenant;
  }
}
