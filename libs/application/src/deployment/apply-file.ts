import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import type { Ability, AbilityEvent, AbilityHolder } from '#domain/ability/ability-grant';
import { setAbilities } from '#domain/ability/set-abilities';
import { CLIENTS } from '#domain/client/client';
import { type Aggregate, type DomainEvent, SOLE } from '#domain/core/aggregate';
import { accept } from '#domain/core/decision';
import { exists } from '#domain/core/lifecycle';
import { DEPLOYMENT, updateDeployment } from '#domain/deployment/deployment';
import { createRole, ROLES, roleStreamId, updateRole } from '#domain/role/role';
import type { TenantKey } from '#domain/tenant/tenant-key';
import { createTenant, TENANTS, updateTenant } from '#domain/tenant/tenant';
import { type User, USERS } from '#domain/user/user';
import { toClientSettings } from '../client/client-shape.js';
import { Clients } from '../client/clients.js';
import { PasswordHasher } from '../keys/password-hasher.js';
import { LiveModel } from '../read-model/live-model.js';
import { Settings } from '../settings/settings.js';
import { InvalidInput } from '../shapes/parse.js';
import { camelKeys } from '../shapes/wire-names.js';
import { isRefused } from '../store/refused.js';
import { Repository } from '../store/repository.js';
import type { RequestContext } from '../store/request-context.js';
import { toTenantSettings } from '../tenant/tenant-shape.js';
import { Users } from '../user/users.js';
import { FileCheck } from './check-file.js';
import type { ClientEntry, DeploymentFile, RoleEntry, TenantEntry, UserEntry } from './deployment-file.js';

const AT_ONCE = 32;

/** Entries that are written at the same time share a commit. */
async function inParallel<T>(items: readonly T[], work: (item: T) => Promise<unknown>): Promise<void> {
  for (let i = 0; i < items.length; i += AT_ONCE) {
    const failed = (await Promise.allSettled(items.slice(i, i + AT_ONCE).map(work))).find(
      ({ status }) => status === 'rejected',
    );
    if (failed?.status === 'rejected') throw failed.reason;
  }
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
    private readonly hasher: PasswordHasher,
  ) {}

  /** @throws InvalidInput, before anything is written */
  async apply(context: RequestContext, file: DeploymentFile): Promise<void> {
    const view = await this.model.current(context);
    const { problems } = new FileCheck(file, view, this.settings.issuer);
    if (problems.length > 0) throw new InvalidInput(problems);

    const { tenants, clients, ...deployment } = file;
    await inParallel(tenants, (entry) => this.#tenant(context, entry));
    const roles = tenants.flatMap(({ id, roles }) => roles.map((entry) => ({ id, entry })));
    await inParallel(roles, ({ id, entry }) => this.#role(context, this.#keyOf(id), entry));
    const users = tenants.flatMap(({ id, users }) => users.map((entry) => ({ id, entry })));
    await inParallel(users, ({ id, entry }) => this.#user(context, this.#keyOf(id), entry));
    await inParallel(clients, (entry) => this.#client(context, entry));
    await this.repository.decide(context, DEPLOYMENT, SOLE, () => updateDeployment(view, camelKeys(deployment)));
  }

  #keyOf(tenantId: string): TenantKey {
    const tenant = this.model.view.get(TENANTS, tenantId);
    if (!exists(tenant)) throw new Error(`tenant ${tenantId} was deleted while the file was being applied`);
    return tenant.key;
  }

  async #tenant(context: RequestContext, { id, roles: _roles, users: _users, ...fields }: TenantEntry): Promise<void> {
    const settings = toTenantSettings(fields);
    await this.repository.decide(context, TENANTS, id, (tenant) =>
      exists(tenant) ? updateTenant(tenant, settings) : createTenant(tenant, id, settings),
    );
  }

  async #role(context: RequestContext, tenant: TenantKey, { id, abilities, ...settings }: RoleEntry): Promise<void> {
    const streamId = roleStreamId(tenant, id);
    await this.repository.decide(context, ROLES, streamId, (role) =>
      exists(role) ? updateRole(role, settings) : createRole(role, tenant, id, settings),
    );
    await this.#abilities(context, ROLES, streamId, abilities);
  }

  async #user(context: RequestContext, tenant: TenantKey, entry: UserEntry): Promise<void> {
    const { email_verified: emailVerified, password: text, roles, abilities, ...profile } = entry;
    let user = this.users.findByEmail(this.model.view, tenant, entry.email);
    if (user) {
      await this.users.update(context, user.id, { profile, emailVerified, roles });
      if (text !== undefined) await this.#password(context, user, text);
    } else {
      const password = text === undefined ? undefined : { text, via: 'deployment_file' as const };
      user = await this.users
        .create(context, { tenant, profile, emailVerified, roles, password })
        .catch((error: unknown) => {
          // Another node has just made the user from the same file.
          const made =
            isRefused(error, 'already_exists') && this.users.findByEmail(this.model.view, tenant, entry.email);
          if (!made) throw error;
          return made;
        });
    }
    await this.#abilities(context, USERS, user.id, abilities);
  }

  /** A password that the person has changed since stays, until the file gives a different one. */
  async #password(context: RequestContext, user: User, text: string): Promise<void> {
    const known = await this.users.passwordHash(user, user.declaredPassword ? 'declaredPassword' : 'password');
    if (known && (await this.hasher.verify(known, text))) return;
    const change = await this.users.passwordChange(user.id, text, {
      via: 'deployment_file',
      endsAccess: user.password !== null,
    });
    await this.repository.decide(context, USERS, user.id, (current) =>
      exists(current) && current.declaredPassword === user.declaredPassword ? accept(change) : accept(),
    );
  }

  async #client(context: RequestContext, entry: ClientEntry): Promise<void> {
    const { client_id: id, type, tenant, client_secret: secret, roles, abilities, ...fields } = entry;
    const settings = toClientSettings(fields);
    if (!exists(this.model.view.get(CLIENTS, id))) {
      const wanted = { id, type, tenant: tenant === undefined ? null : this.#keyOf(tenant), settings, roles, secret };
      await this.clients.create(context, wanted).catch((error: unknown) => {
        if (!isRefused(error, 'already_exists')) throw error;
      });
    }
    await this.clients.update(context, id, settings, roles);
    if (secret !== undefined) await this.clients.setSecret(context, id, secret);
    await this.#abilities(context, CLIENTS, id, abilities);
  }

  async #abilities<S extends AbilityHolder, E extends DomainEvent>(
    context: RequestContext,
    aggregate: Aggregate<S, E | AbilityEvent>,
    id: string,
    wanted: readonly Ability[] | undefined,
  ): Promise<void> {
    if (!wanted) return;
    await this.repository.decide(context, aggregate, id, (holder) =>
      holder ? setAbilities(holder, wanted, randomUUID) : accept(),
    );
  }
}
