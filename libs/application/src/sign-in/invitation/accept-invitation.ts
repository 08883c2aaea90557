import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import type { Chooser } from '#domain/ability/chosen-credentials';
import { accept, refuse } from '#domain/core/decision';
import { findRole } from '#domain/role/held-roles';
import type { Authenticated } from '#domain/session/session';
import { acceptance, acceptInvitation, INVITATIONS, linkHolders, mustEvict } from '#domain/sign-in/invitation';
import { DEAD_LINK } from '#domain/sign-in/mailed-link';
import { proveAddress } from '#domain/user/prove-address';
import { type User, type UserEvent, USERS } from '#domain/user/user';
import { PasswordHasher } from '#platform/crypto/password-hasher';
import { timeOrderedId } from '#platform/crypto/random';
import { PersonKeys } from '#platform/person-keys/person-keys';
import { clock } from '#platform/process/clock';
import { LiveModel } from '#platform/read-model/live-model';
import { Repository } from '#platform/repository/repository';
import { actingAs, type RequestContext } from '#platform/request/request-context';
import { line } from '#platform/shapes/fields';
import { parse } from '#platform/shapes/parse';
import { UserLookup } from '../../directory/lookup/user-lookup.js';
import { checkNewPassword } from '../../directory/user/password-rules.js';
import { Users } from '../../directory/user/users.js';
import { authenticated } from '../session/authenticated.js';
import type { OpenInvitation } from './invitations.js';

const shape = z.object({ name: line().optional() });

/** A link that was not mailed proves the address only on the word of those who held it. */
function handedOver(chosenBy: readonly Chooser[]): UserEvent[] {
  return chosenBy.length > 0 ? [{ type: 'EmailVerified', via: 'invitation', evicts: false, chosenBy }] : [];
}

/** Gives the person, to be signed in; but not one who had an account of their own, which the link must not open. */
export class AcceptInvitation extends Command<Authenticated | undefined> {
  constructor(
    readonly context: RequestContext,
    readonly open: OpenInvitation,
    readonly given: { readonly name?: string; readonly password?: string },
  ) {
    super();
  }
}

@CommandHandler(AcceptInvitation)
export class AcceptInvitationHandler implements ICommandHandler<AcceptInvitation> {
  constructor(
    private readonly model: LiveModel,
    private readonly repository: Repository,
    private readonly users: Users,
    private readonly lookup: UserLookup,
    private readonly hasher: PasswordHasher,
    private readonly personKeys: PersonKeys,
  ) {}

  async execute({ context: anonymous, open, given }: AcceptInvitation): Promise<Authenticated | undefined> {
    const { invitation, tenant, email, user, effect } = open;
    const { name } = parse(shape, given);
    let hash: string | undefined;
    if (effect !== 'join' && tenant.settings.passwordLogin) {
      await checkNewPassword(tenant.settings, given.password ?? '', email);
      hash = await this.hasher.hash(given.password ?? '');
    }
    const id = user?.id ?? timeOrderedId();
    const context = effect === 'join' ? anonymous : actingAs(anonymous, 'user', id);
    await this.repository.decide(context, INVITATIONS, invitation.id, (state, { view, now }) =>
      acceptInvitation(state, id, view, now),
    );

    const chosenBy = linkHolders(invitation, this.model.view, clock.now());
    const accepted = user
      ? await this.#amend(context, open, id, { name, hash, chosenBy })
      : await this.users.create(context, {
          id,
          tenant: tenant.key,
          profile: { email, name },
          emailVerified: true,
          roles: this.#remaining(invitation),
          password: hash === undefined ? undefined : { hash, via: 'invitation' },
          also: handedOver(chosenBy),
        });
    return effect === 'join' ? undefined : authenticated(tenant, accepted, { method: 'email_link' });
  }

  async #amend(
    context: RequestContext,
    { invitation, email, effect }: OpenInvitation,
    id: string,
    { name, hash, chosenBy }: { name?: string; hash?: string; chosenBy: Chooser[] },
  ): Promise<User> {
    const password = hash === undefined ? undefined : (await this.personKeys.get(id)).encrypt(hash);
    const { state } = await this.repository.change(context, USERS, id, async (user, { view, now }) => {
      const evicts = mustEvict(user, invitation, view, now);
      const invited = this.lookup.findByEmail(view, invitation.tenant, email)?.id === id;
      if (!user || !invited || acceptance(user, invitation.mailed, evicts) !== effect) {
        return refuse('expired_token', DEAD_LINK);
      }
      const roles = [...new Set([...this.#remaining(user), ...this.#remaining(invitation)])];
      if (effect === 'join') return this.users.decideUpdate(user, { roles }, view);
      const { events } = await this.users.decideUpdate(
        user,
        user.unproven ? { roles } : { roles, profile: { name } },
        view,
      );
      const replaced = user.unproven ? [await this.users.profileReplacement(user, { email, name })] : [];
      const passwordSet: UserEvent[] = password
        ? [{ type: 'PasswordChanged', password, via: 'invitation', endsAccess: true }]
        : [];
      const proof: UserEvent[] = evicts
        ? [{ type: 'EmailVerified', via: 'invitation', evicts }]
        : proveAddress(user, 'invitation');
      return accept<UserEvent>(...proof, ...events, ...replaced, ...passwordSet, ...handedOver(chosenBy));
    });
    return state;
  }

  /** A role that has been deleted since, and perhaps made again, is not the one that was given. */
  #remaining({ tenant, roles }: Pick<User, 'tenant' | 'roles'>): string[] {
    return roles.filter(({ id, life }) => findRole(this.model.view, tenant, id)?.life === life).map(({ id }) => id);
  }
}
