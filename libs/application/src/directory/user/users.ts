import { Injectable } from '@nestjs/common';
import { canonicalJson, changesTo } from '#domain/core/changes';
import { accept, type Decision, type Refusal, refuse } from '#domain/core/decision';
import { exists } from '#domain/core/lifecycle';
import type { TenantKey } from '#domain/core/tenant-key';
import { enrolment } from '#domain/factor/enrolment';
import { withMemberships } from '#domain/group/membership';
import { idTaken } from '#domain/import/chosen-id';
import { tenantByKey } from '#domain/tenant/tenant';
import { sameEmail } from '#domain/user/email';
import { type Factor, factorsOf } from '#domain/user/factor';
import { changedProfile, type Profile, type ProfileChanges } from '#domain/user/profile';
import { type PasswordChanged, type User, type UserEvent, type UserFields, USERS } from '#domain/user/user';
import { PasswordHasher } from '#platform/crypto/password-hasher';
import { timeOrderedId } from '#platform/crypto/random';
import { PersonKeys } from '#platform/person-keys/person-keys';
import { LiveModel } from '#platform/read-model/live-model';
import { type View } from '#platform/read-model/view';
import { Repository } from '#platform/repository/repository';
import { isRefused, throwIfRefused } from '#platform/request/refused';
import type { RequestContext } from '#platform/request/request-context';
import { invalid } from '../admin/fields.js';
import { resolveGroups } from '../admin/resolve-groups.js';
import { resolveRoles } from '../admin/resolve-roles.js';
import { UserLookup } from '../lookup/user-lookup.js';
import { totpFactor, type TotpSecret } from './totp-secret.js';
import { NEEDS_A_LOGIN } from './user-shape.js';

/** A password, or a hash of one that another system or this one has made. */
export type GivenPassword = { readonly text: string } | { readonly hash: string };

export interface UserToCreate {
  readonly id?: string;
  /** The id comes from outside, so it may be taken, and another attempt may bring it again. */
  readonly chosenId?: boolean;
  readonly tenant: TenantKey;
  readonly profile: ProfileChanges;
  readonly emailVerified?: boolean;
  readonly roles?: readonly string[];
  readonly groups?: readonly string[];
  readonly password?: GivenPassword & { readonly via: PasswordChanged['via'] };
  /** The secrets of authenticator apps that they have already. */
  readonly totp?: { readonly secrets: readonly TotpSecret[]; readonly via: Factor['via'] };
  /** Further events for the same append, such as a linked identity. */
  readonly also?: readonly UserEvent[];
}

export interface UserChanges {
  readonly profile?: ProfileChanges;
  readonly emailVerified?: boolean;
  readonly roles?: readonly string[];
  /** Those that providers gave are not touched. */
  readonly groups?: readonly string[];
}

/** Reads and writes people's data, under their keys. Whether the caller may is for the caller of these to decide. */
@Injectable()
export class Users {
  constructor(
    private readonly repository: Repository,
    private readonly lookup: UserLookup,
    private readonly personKeys: PersonKeys,
    private readonly hasher: PasswordHasher,
    private readonly model: LiveModel,
  ) {}

  /** @throws Refused if the person has been erased */
  async profile(user: Pick<User, 'id' | 'profile'>): Promise<Profile> {
    const profile = (await this.personKeys.get(user.id)).decryptJson<Profile>(user.profile);
    if (!profile) throw new Error(`the profile of user ${user.id} is not under their key`);
    return profile;
  }

  async passwordHash(user: User, which: 'password' | 'declaredPassword' = 'password'): Promise<string | undefined> {
    const encrypted = user[which];
    return encrypted ? (await this.personKeys.find(user.id))?.decrypt(encrypted)?.toString() : undefined;
  }

  async totpSecrets(user: User): Promise<TotpSecret[]> {
    const key = await this.personKeys.get(user.id);
    return factorsOf(user, 'totp').flatMap(({ secret }) => key.decryptJson<TotpSecret>(secret) ?? []);
  }

  async create(context: RequestContext, wanted: UserToCreate): Promise<User> {
    const { id = timeOrderedId() } = wanted;
    // The key of a chosen id is never freed, so none is made for a request that is plainly refused.
    if (wanted.chosenId) throwIfRefused(this.conflict(await this.model.current(context), { ...wanted, id }));
    return this.createChecked(context, { ...wanted, id });
  }

  /** For a caller who has just asked for the `conflict`. It is asked for again when the write is decided. */
  async createChecked(context: RequestContext, wanted: UserToCreate & { id: string }): Promise<User> {
    const { id, chosenId, tenant, password } = wanted;
    const plain = changedProfile({}, wanted.profile);
    const { email, username } = plain;
    const hash = password && (await this.#hashOf(password));
    const key = await (chosenId ? this.personKeys.findOrCreate(id) : this.personKeys.create(id));
    const fields = {
      emailHash: email ? this.lookup.emailHash(tenant, email) : '',
      ...(username && { usernameHash: this.lookup.usernameHash(tenant, username) }),
      emailVerified: Boolean(email && wanted.emailVerified),
      profile: key.encryptJson(plain),
    };
    const passwordSet: UserEvent[] = hash
      ? [{ type: 'PasswordChanged', password: key.encrypt(hash), via: password.via, endsAccess: false }]
      : [];
    const { totp } = wanted;
    const enrolled = totp?.secrets.map((secret) => enrolment({ factors: [] }, totpFactor(secret, key), totp.via)) ?? [];
    try {
      const { state } = await this.repository.change(context, USERS, id, (_none, { view }) => {
        if (!tenantByKey(view, tenant)) return refuse('not_found', 'no such tenant');
        const refusal = this.conflict(view, wanted);
        if (refusal) return { events: [], refusal };
        const roles = resolveRoles(view, tenant, wanted.roles ?? []);
        const groups = wanted.groups?.length ? { groups: resolveGroups(view, tenant, wanted.groups) } : {};
        const created: UserEvent = { type: 'UserCreated', tenant, ...fields, roles, ...groups };
        return accept<UserEvent>(created, ...passwordSet, ...enrolled, ...(wanted.also ?? []));
      });
      return state;
    } catch (error) {
      // After an outage the user may exist, so only a refusal frees the key.
      if (isRefused(error) && !chosenId) await this.personKeys.destroy(id);
      throw error;
    }
  }

  /** Why a new user cannot have their id, address or username. */
  conflict(
    view: View,
    wanted: Pick<UserToCreate, 'chosenId' | 'tenant' | 'profile'> & { id: string },
  ): Refusal | undefined {
    const { id, chosenId, tenant, profile } = wanted;
    const idProblem =
      chosenId &&
      (idTaken(view, id) ?? (this.lookup.findByLogin(view, tenant, id) && "is another user's address or username"));
    if (idProblem) return { code: 'already_exists', message: `that id ${idProblem}` };
    return this.#loginTaken(view, { id, tenant }, profile);
  }

  /** People sign in with either name, and administrators also go by the id, so none may mean two users. */
  #loginTaken(view: View, { id, tenant }: Pick<User, 'id' | 'tenant'>, wanted: ProfileChanges): Refusal | undefined {
    const taken = (name?: string | null) => name && (this.lookup.findByName(view, tenant, name)?.id ?? id) !== id;
    const what = taken(wanted.email) ? 'email address' : taken(wanted.username) && 'username';
    return what ? { code: 'already_exists', message: `that ${what} is already in use` } : undefined;
  }

  async update(context: RequestContext, id: string, changes: UserChanges): Promise<User> {
    const { state } = await this.repository.change(context, USERS, id, (user, { view }) =>
      this.decideUpdate(user, changes, view),
    );
    return state;
  }

  async decideUpdate(user: User | undefined, wanted: UserChanges, view: View): Promise<Decision<UserEvent>> {
    if (!exists(user)) return refuse('not_found', 'no such user');
    const current = await this.profile(user);
    const profile = changedProfile(current, wanted.profile ?? {});
    const { email, username } = profile;
    if (!email && !username) throw invalid('email', NEEDS_A_LOGIN);
    const refusal = this.#loginTaken(view, user, changesTo(current, { email, username }) ?? {});
    if (refusal) return { events: [], refusal };
    const stored = email && this.lookup.emailHashes(user.tenant, email).find((hash) => hash === user.emailHash);
    const changes = changesTo<UserFields>(
      { groups: [], ...user },
      {
        emailHash: email ? (stored ?? this.lookup.emailHash(user.tenant, email)) : '',
        usernameHash: username ? this.lookup.usernameHash(user.tenant, username) : user.usernameHash && '',
        // Having proved one address proves nothing of the next.
        emailVerified:
          email !== undefined &&
          (wanted.emailVerified ?? (sameEmail(email, current.email ?? '') && user.emailVerified)),
        profile:
          canonicalJson(profile) === canonicalJson(current)
            ? undefined
            : (await this.personKeys.get(user.id)).encryptJson(profile),
        roles: wanted.roles && resolveRoles(view, user.tenant, wanted.roles),
        groups:
          wanted.groups && withMemberships(user, resolveGroups(view, user.tenant, wanted.groups), undefined, view),
      },
    );
    return changes ? accept({ type: 'UserUpdated', changes }) : accept();
  }

  /**
   * The event that drops all of a profile that a stranger may have chosen, for the owner's own. It sets the address
   * anew, which makes the browsers that were known to the account unknown.
   */
  async profileReplacement(user: User, own: Profile): Promise<UserEvent> {
    const { id, emailHash } = user;
    // Only an administrator gives these.
    const { username, attributes } = await this.profile(user);
    const profile = { ...own, username, attributes };
    return {
      type: 'UserUpdated',
      changes: { emailHash, profile: (await this.personKeys.get(id)).encryptJson(profile) },
    };
  }

  /** The event that gives a person a new password. Make it before the decision, which may run more than once. */
  async passwordChange(
    id: string,
    given: string | GivenPassword,
    how: Pick<PasswordChanged, 'via' | 'endsAccess'>,
  ): Promise<PasswordChanged> {
    const hash = await this.#hashOf(typeof given === 'string' ? { text: given } : given);
    return { type: 'PasswordChanged', password: (await this.personKeys.get(id)).encrypt(hash), ...how };
  }

  /** Puts our own hash in the place of an imported one, unless the password has changed meanwhile. */
  async rehash(context: RequestContext, user: User, text: string): Promise<void> {
    const password = (await this.personKeys.get(user.id)).encrypt(await this.hasher.hash(text));
    await this.repository.decide(context, USERS, user.id, (current) =>
      exists(current) && current.password === user.password ? accept({ type: 'PasswordRehashed', password }) : accept(),
    );
  }

  async #hashOf(password: GivenPassword): Promise<string> {
    return 'hash' in password ? password.hash : this.hasher.hash(password.text);
  }
}
