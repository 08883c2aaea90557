import { setTimeout as sleep } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import { accept, refuse } from '#domain/core/decision';
import type { Provider } from '#domain/provider/provider';
import { type Match, matchUser } from '#domain/sign-in/match-user';
import { type User, type UserEvent, USERS } from '#domain/user/user';
import { timeOrderedId } from '#platform/crypto/random';
import { LiveModel } from '#platform/read-model/live-model';
import { findOne, type View } from '#platform/read-model/view';
import { Repository } from '#platform/repository/repository';
import { isRefused } from '#platform/request/refused';
import { actingAs, type RequestContext } from '#platform/request/request-context';
import { UserLookup } from '../../directory/lookup/user-lookup.js';
import { Users } from '../../directory/user/users.js';
import type { OutsidePerson } from './outside-person.js';
import { ProviderMemberships } from './provider-memberships.js';

export type Settled = Extract<Match<User>, { kind: 'refused' }> | { readonly kind: 'known'; readonly user: User };

const MAX_ATTEMPTS = 3;

/** Finds, links or creates the user for a provider's person. */
@Injectable()
export class LinkedUsers {
  constructor(
    private readonly model: LiveModel,
    private readonly repository: Repository,
    private readonly users: Users,
    private readonly lookup: UserLookup,
    private readonly memberships: ProviderMemberships,
  ) {}

  async settle(context: RequestContext, provider: Provider, person: OutsidePerson): Promise<Settled> {
    for (let attempt = 1; ; attempt++) {
      try {
        const fresh = { ...context, head: {} };
        const settled = await this.#attempt(fresh, provider, person);
        if (settled.kind === 'refused') return settled;
        return { ...settled, user: await this.memberships.follow(fresh, provider, person, settled.user) };
      } catch (error) {
        // The same person's other tab got there first, and this one is now known by its link.
        if (attempt === MAX_ATTEMPTS || !(isRefused(error, 'already_exists') || isRefused(error, 'stale'))) throw error;
        await sleep(attempt * 50);
      }
    }
  }

  async #attempt(context: RequestContext, provider: Provider, person: OutsidePerson): Promise<Settled> {
    const match = this.#match(await this.model.current(context), provider, person);
    const subjectHash = this.lookup.subjectHash(provider, person.subject);
    const linked: UserEvent = { type: 'IdentityLinked', provider: provider.id, subjectHash };

    if (match.kind === 'refused') return match;
    if (match.kind === 'create') {
      const id = timeOrderedId();
      const { email, emailVerified } = match;
      const wanted = { id, tenant: provider.tenant, profile: { ...person.profile, email }, emailVerified };
      return {
        kind: 'known',
        user: await this.users.create(actingAs(context, 'user', id), { ...wanted, also: [linked] }),
      };
    }
    if (match.kind === 'known') return { kind: 'known', user: match.user };

    const { id } = match.user;
    const { state } = await this.repository.change(actingAs(context, 'user', id), USERS, id, (_user, { view }) => {
      const now = this.#match(view, provider, person);
      if (now.kind !== match.kind || now.user.id !== id)
        return refuse('stale', 'the account changed meanwhile; try again');
      return accept<UserEvent>(
        now.kind === 'link' ? linked : { type: 'UserUpdated', changes: { emailVerified: true } },
      );
    });
    return { kind: 'known', user: state };
  }

  #match(view: View, provider: Provider, person: OutsidePerson): Match<User> {
    return matchUser(provider.settings, person, {
      linked: findOne(view, USERS, `identity:${this.lookup.subjectHash(provider, person.subject)}`),
      sameEmail: person.email ? this.lookup.findByEmail(view, provider.tenant, person.email) : undefined,
    });
  }
}
