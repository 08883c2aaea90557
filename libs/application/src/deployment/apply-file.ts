import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import type { Ability, AbilityEvent, AbilityHolder } from '#domain/ability/ability-grant';
import { firstAppend, setAbilities } from '#domain/ability/set-abilities';
import type { Holder } from '#domain/ability/stakes';
import { type Client, clientById, CLIENTS } from '#domain/client/client';
import { type Aggregate, type DomainEvent, SOLE } from '#domain/core/aggregate';
import { accept } from '#domain/core/decision';
import { exists } from '#domain/core/lifecycle';
import { DEPLOYMENT, updateDeployment } from '#domain/deployment/deployment';
import { createRole, type Role, ROLES, roleStreamId, updateRole } from '#domain/role/role';
import { createTenant, TENANTS, updateTenant } from '#domain/tenant/tenant';
import type { TenantKey } from '#domain/tenant/tenant-key';
import { type User, USERS } from '#domain/user/user';
import { isAdministrator } from '../admin/administrators.js';
import { type Guard, guarded } from '../admin/guarded.js';
import { toClientSettings } from '../client/client-shape.js';
import { Clients } from '../client/clients.js';
import { PasswordHasher } from '../keys/password-hasher.js';
import { Providers } from '../provider/providers.js';
import { LiveModel } from '../read-model/live-model.js';
import { Settings } from '../settings/settings.js';
import { InvalidInput } from '../shapes/parse.js';
import { camelKeys } from '../shapes/wire-names.js';
import { isRefused, Refused } from '../store/refused.js';
import { type Decide, Repository } from '../store/repository.js';
import type { RequestContext } from '../store/request-context.js';
import { toTenantSettings } from '../tenant/tenant-shape.js';
import { Users } from '../user/users.js';
import { FileCheck } from './check-file.js';
import type { ClientEntry, DeploymentFile, RoleEntry, TenantEntry, UserEntry } from './deployment-file.js';
import { inParallel } from './in-parallel.js';

/** What a caller's file is held to while it is written. The file at start-up has none of this. */
export interface Oversight {
  /** Entries that are known to match already. */
  readonly unchanged?: ReadonlySet<object>;
  /** Whether the caller belongs to a tenant. */
  readonly confined?: boolean;
  readonly role?: Guard<Role>;
  readonly user?: Guard<User>;
  readonly client?: Guard<Client>;
  /** For the abilities of roles and users. */
  readonly grants?: Guard<Holder>;
}

interface Run extends Oversight {
  readonly context: RequestContext;
}

/**
 * Makes the deployment match a file, touching only the entries and keys that the file names. Every step writes only
 * what differs, so a run that was cut short, or that races with another node's, is mended by running again.
 */
@Injectable()
export class FileApplier {
  constructor(
    private readonly settings: Settings,
    private readonly model: LiveModel,
    private readonly repository: Repository,
    private readonly users: Users,
    private readonly clients: Clients,
    private readonly providers: Providers,
    private readonly hasher: PasswordHasher,
  ) {}

  /** @throws InvalidInput */
  async check(context: RequestContext, file: DeploymentFile): Promise<void> {
    const { problems } = new FileCheck(file, await this.model.current(context), this.settings.issuer, this.users);
    if (problems.length > 0) throw new InvalidInput(problems);
  }

  /** @throws InvalidInput, before anything is written */
  async apply(context: RequestContext, file: DeploymentFile, oversight: Oversight = {}): Promise<void> {
    await this.check(context, file);
    const run = { ...oversight, context };
    const { view } = this.model;
    const { tenants, clients, ...deployment } = file;
    const due = <T extends object>(entries: readonly T[]) => entries.filter((entry) => !run.unchanged?.has(entry));

    await inParallel(due(tenants), (entry) => this.#tenant(run, entry));
    const providers = tenants.flatMap(({ id, providers }) => due(providers).map((entry) => ({ id, entry })));
    await inParallel(providers, ({ id, entry }) => this.providers.put(context, this.#keyOf(id), entry, run.confined));
    const roles = tenants.flatMap(({ id, roles }) => due(roles).map((entry) => ({ id, entry })));
    await inParallel(roles, ({ id, entry }) => this.#role(run, this.#keyOf(id), entry));
    const users = tenants.flatMap(({ id, users }) => due(users).map((entry) => ({ id, entry })));
    await inParallel(users, ({ id, entry }) => this.#user(run, this.#keyOf(id), entry));
    // Administrators come last, so that a file can put a new one in the place of the only one.
    const last = new Set(
      clients.filter(({ client_id: id }) => isAdministrator(clientById(view, id), view, Date.now())),
    );
    await inParallel(due(clients.filter((entry) => !last.has(entry))), (entry) => this.#client(run, entry));
    await inParallel(due([...last]), (entry) => this.#client(run, entry));
    await this.repository.decide(context, DEPLOYMENT, SOLE, () => updateDeployment(view, camelKeys(deployment)));
  }

  /** A password that the person has changed since stays, until the file gives a different one. */
  async isNewPassword(user: User, text: string): Promise<boolean> {
    const known = await this.users.passwordHash(user, user.declaredPassword ? 'declaredPassword' : 'password');
    return !known || !(await this.hasher.verify(known, text));
  }

  #keyOf(tenantId: string): TenantKey {
    const tenant = this.model.view.get(TENANTS, tenantId);
    if (!exists(tenant)) throw new Refused('stale', `tenant ${tenantId} was deleted while the file was being applied`);
    return tenant.key;
  }

  #write<S, E extends DomainEvent>(
    run: Run,
    aggregate: Aggregate<S, E>,
    id: string,
    guard: Guard<S> | undefined,
    decide: Decide<S, E>,
  ) {
    const ifChanged: Guard<S> = async (before, after, world) => {
      if (before !== after) await guard?.(before, after, world);
    };
    return this.repository.decide(run.context, aggregate, id, guarded(aggregate, id, decide, guard && ifChanged));
  }

  async #tenant(
    run: Run,
    { id, roles: _roles, users: _users, providers: _providers, ...fields }: TenantEntry,
  ): Promise<void> {
    const settings = toTenantSettings(fields);
    await this.repository.decide(run.context, TENANTS, id, (tenant) =>
      exists(tenant) ? updateTenant(tenant, settings) : createTenant(tenant, id, settings),
    );
  }

  async #role(run: Run, tenant: TenantKey, { id, abilities, ...settings }: RoleEntry): Promise<void> {
    const streamId = roleStreamId(tenant, id);
    await this.#write(run, ROLES, streamId, run.role, (role) =>
      exists(role) ? updateRole(role, settings) : createRole(role, tenant, id, settings),
    );
    await this.#abilities(run, ROLES, streamId, run.grants, abilities);
  }

  async #user(run: Run, tenant: TenantKey, entry: UserEntry): Promise<void> {
    const { email_verified: emailVerified, password: text, roles, abilities, ...profile } = entry;
    let user = this.users.findByEmail(this.model.view, tenant, entry.email);
    if (user) {
      await this.#write(run, USERS, user.id, run.user, (current, { view }) =>
        this.users.decideUpdate(current, { profile, emailVerified, roles }, view),
      );
      if (text !== undefined) await this.#password(run, user, text);
    } else {
      const password = text === undefined ? undefined : { text, via: 'deployment_file' as const };
      user = await this.users
        .create(run.context, { tenant, profile, emailVerified, roles, password })
        .catch((error: unknown) => {
          // Another node has just made the user from the same file.
          const made =
            isRefused(error, 'already_exists') && this.users.findByEmail(this.model.view, tenant, entry.email);
          if (!made) throw error;
          return made;
        });
    }
    await this.#abilities(run, USERS, user.id, run.grants, abilities);
  }

  async #password(run: Run, user: User, text: string): Promise<void> {
    if (!(await this.isNewPassword(user, text))) return;
    const change = await this.users.passwordChange(user.id, text, {
      via: 'deployment_file',
      endsAccess: user.password !== null,
    });
    await this.#write(run, USERS, user.id, run.user, (current) =>
      exists(current) && current.declaredPassword === user.declaredPassword ? accept(change) : accept(),
    );
  }

  async #client(run: Run, entry: ClientEntry): Promise<void> {
    const { client_id: id, type, tenant, client_secret: secret, roles, abilities, ...fields } = entry;
    const settings = toClientSettings(fields);
    if (!clientById(this.model.view, id)) {
      const wanted = { id, type, tenant: tenant === undefined ? null : this.#keyOf(tenant), settings, roles, secret };
      await this.#write(run, CLIENTS, id, run.client, this.clients.creation(wanted)).catch((error: unknown) => {
        if (!isRefused(error, 'already_exists')) throw error;
      });
    }
    await this.#write(run, CLIENTS, id, run.client, this.clients.revision(settings, roles));
    if (secret !== undefined) await this.#write(run, CLIENTS, id, run.client, this.clients.rotation(id, secret));
    await this.#abilities(run, CLIENTS, id, run.client, abilities);
  }

  async #abilities<S extends AbilityHolder, E extends DomainEvent>(
    run: Run,
    aggregate: Aggregate<S, E | AbilityEvent>,
    id: string,
    guard: Guard<NoInfer<S>> | undefined,
    wanted: readonly Ability[] | undefined,
  ): Promise<void> {
    for (let more = wanted !== undefined; more;) {
      await this.#write(run, aggregate, id, guard, (holder) => {
        const all = holder && wanted ? setAbilities(holder, wanted, randomUUID) : accept<AbilityEvent>();
        const events = firstAppend(all.events);
        more = events.length < all.events.length;
        return { ...all, events };
      });
    }
  }
}
