import { Injectable } from '@nestjs/common';
import type { Holder } from '#domain/ability/stakes';
import { LAST_ADMINISTRATOR } from '#domain/admin/departures';
import { clientById, CLIENTS } from '#domain/client/client';
import { createClient, issueSecret, updateClient } from '#domain/client/manage-client';
import { changesTo, merged } from '#domain/core/changes';
import type { Problem } from '#domain/core/decision';
import { exists } from '#domain/core/lifecycle';
import { deploymentOf } from '#domain/deployment/deployment';
import { PROVIDERS, providerStreamId } from '#domain/provider/provider';
import { createRole, ROLES, roleStreamId, updateRole } from '#domain/role/role';
import { createTenant, TENANTS, updateTenant } from '#domain/tenant/tenant';
import { ClientSecrets } from '../../client/client-secrets.js';
import { toClientSettings } from '../../client/client-shape.js';
import { FileApplier } from '../../deployment/apply-file.js';
import type {
  ClientEntry,
  DeploymentFile,
  RoleEntry,
  TenantEntry,
  UserEntry,
} from '../../deployment/deployment-file.js';
import { inParallel } from '../../deployment/in-parallel.js';
import type { ProviderEntry } from '../../provider/provider-shape.js';
import { Providers } from '../../provider/providers.js';
import { LiveModel } from '../../read-model/live-model.js';
import { resolveRoles } from '../../role/resolve-roles.js';
import { InvalidInput } from '../../shapes/parse.js';
import { camelKeys, wireName } from '../../shapes/wire-names.js';
import { Refused, throwIfRefused } from '../../store/refused.js';
import { toTenantSettings } from '../../tenant/tenant-shape.js';
import { passwordProblem } from '../../user/password-rules.js';
import { Users } from '../../user/users.js';
import { administratorIds, isAdministrator } from '../administrators.js';
import type { AdminCaller } from '../caller.js';
import { Delegation } from '../delegation.js';
import { Guards } from '../guards.js';
import { Draft } from './draft.js';
import { about, entriesOf, type InTenant, type Located, type Path } from './file-entries.js';

export interface Step {
  readonly entry: object;
  readonly path: Path;
  readonly name: string;
  readonly created: boolean;
  /** The keys that differ, of an entry that exists. */
  readonly fields: readonly string[];
}

interface Planning {
  readonly caller: AdminCaller;
  readonly draft: Draft;
  readonly problems: Problem[];
}

type Outcome = Pick<Step, 'name' | 'created' | 'fields'>;

const differing = <T extends object>(current: T, wanted: Partial<T>) =>
  Object.keys(changesTo(current, wanted) ?? {}).map(wireName);

const holdings = ({ roles, abilities }: Holder) => ({ roles, abilities });

/** Works out what a checked file would change, and holds each change to the rules that its RPC has. It writes nothing. */
@Injectable()
export class FilePlanner {
  constructor(
    private readonly model: LiveModel,
    private readonly guards: Guards,
    private readonly delegation: Delegation,
    private readonly applier: FileApplier,
    private readonly users: Users,
    private readonly secrets: ClientSecrets,
    private readonly providers: Providers,
  ) {}

  async plan(caller: AdminCaller, file: DeploymentFile): Promise<Step[]> {
    const planning: Planning = { caller, draft: new Draft(this.model.view), problems: [] };
    const { tenants, providers, roles, users, clients, settings } = entriesOf(file);
    const each = <T extends Located<object>>(items: readonly T[], plan: (item: T) => Promise<Outcome> | Outcome) =>
      inParallel(items, async (item) => ({ ...item, ...(await about(item.path, async () => plan(item))) }));

    const steps: Step[] = [
      ...(await each(tenants, ({ entry }) => this.#tenant(planning, entry))),
      ...(await each(providers, (item) => this.#provider(planning, item))),
      ...(await each(roles, (item) => this.#role(planning, item))),
      ...(await each(users, (item) => this.#user(planning, item))),
      ...(await each(clients, ({ entry }) => this.#client(planning, entry))),
    ];
    if (Object.keys(settings).length > 0) {
      const [current, wanted] = [deploymentOf(planning.draft).settings, camelKeys(settings)];
      const fields = differing(current, wanted);
      if (fields.length > 0) await this.guards.deploymentChange(caller, current, merged(current, wanted));
      steps.push({ entry: settings, path: [], name: 'deployment', created: false, fields });
    }
    if (planning.problems.length > 0) throw new InvalidInput(planning.problems);
    this.#keepAdministrator(planning.draft, file);
    return steps;
  }

  #tenant(
    { draft }: Planning,
    { id, roles: _roles, users: _users, providers: _providers, ...fields }: TenantEntry,
  ): Outcome {
    const before = draft.get(TENANTS, id);
    const settings = toTenantSettings(fields);
    draft.decide(TENANTS, id, exists(before) ? updateTenant(before, settings) : createTenant(before, id, settings));
    return {
      name: `tenants/${id}`,
      created: !exists(before),
      fields: exists(before) ? differing(before.settings, settings) : [],
    };
  }

  async #provider({ caller, draft }: Planning, { tenantId, entry }: InTenant<ProviderEntry>): Promise<Outcome> {
    const { key: tenant } = draft.tenant(tenantId);
    // A provider vouches for people, so whoever sets one up can sign in as anyone in the tenant.
    await this.delegation.requireAdministrator(caller, tenant);
    const before = draft.get(PROVIDERS, providerStreamId(tenant, entry.id));
    const view = { ...this.model.view, get: draft.get.bind(draft) };
    const { events, refusal } = this.providers.decidePut(before, view, {
      tenant,
      entry,
      confined: caller.tenant !== null,
    });
    throwIfRefused(refusal);
    const fields = events.flatMap((event) => {
      if (event.type === 'ProviderUpdated') return Object.keys(event.changes).map(wireName);
      return event.type === 'ProviderSecretChanged' ? ['client_secret'] : [];
    });
    return { name: `tenants/${tenantId}/providers/${entry.id}`, created: !exists(before), fields };
  }

  async #role({ caller, draft }: Planning, { tenantId, entry }: InTenant<RoleEntry>): Promise<Outcome> {
    const { id, abilities, ...settings } = entry;
    const { key } = draft.tenant(tenantId);
    const streamId = roleStreamId(key, id);
    const found = draft.get(ROLES, streamId);
    const before = exists(found) ? found : undefined;
    const role = draft.decide(
      ROLES,
      streamId,
      before ? updateRole(before, settings) : createRole(found, key, id, settings),
    );
    const after = draft.put(ROLES, streamId, draft.withAbilities(role, abilities));

    const renamed = before ? differing(before.settings, settings) : [];
    if (before && renamed.length > 0) await this.delegation.requireChange(caller, undefined, before);
    await this.delegation.requireChange(caller, before, after);
    const fields = before ? [...renamed, ...differing(holdings(before), holdings(after))] : [];
    return { name: `tenants/${tenantId}/roles/${id}`, created: !before, fields };
  }

  async #user({ caller, draft, problems }: Planning, { tenantId, entry, path }: InTenant<UserEntry>): Promise<Outcome> {
    const { email_verified: emailVerified, password, roles, abilities, ...profile } = entry;
    const { key: tenant, settings } = draft.tenant(tenantId);
    const before = this.users.findByEmail(this.model.view, tenant, entry.email);
    const after = draft.withAbilities(
      {
        tenant,
        abilities: before?.abilities ?? [],
        roles: roles ? resolveRoles(draft, tenant, roles) : (before?.roles ?? []),
      },
      abilities,
    );

    const fields: string[] = [];
    if (before) {
      const current = await this.users.profile(before);
      const claims = Object.entries(profile).filter(([claim, value]) => value !== null || claim in current);
      fields.push(
        ...differing<object>(
          { ...current, emailVerified: before.emailVerified },
          { ...Object.fromEntries(claims), emailVerified },
        ),
      );
      fields.push(...differing(holdings(before), holdings(after)));
    }
    // Whether a password is the present one is for no one to learn who could not set it.
    if (!before || fields.length > 0 || password !== undefined)
      await this.guards.holderChange(caller, before, after, draft);
    if (password !== undefined && (!before || (await this.applier.isNewPassword(before, password)))) {
      const message = await passwordProblem(settings, password, entry.email);
      if (message) problems.push({ path: [...path, 'password'], message });
      if (before) fields.push('password');
    }
    return { name: `tenants/${tenantId}/users/${entry.email}`, created: !before, fields };
  }

  async #client({ caller, draft }: Planning, entry: ClientEntry): Promise<Outcome> {
    const { client_id: id, type, tenant: tenantId, client_secret: text, roles: roleIds, abilities, ...keys } = entry;
    const settings = toClientSettings(keys);
    const tenant = tenantId === undefined ? null : draft.tenant(tenantId).key;
    const roles = roleIds && resolveRoles(draft, tenant, roleIds);
    const before = clientById(draft, id);
    const wanted = { id, type, tenant, selfRegistered: false, settings, roles: roles ?? [] };
    let after = draft.decide(
      CLIENTS,
      id,
      before ? updateClient(before, settings, roles) : createClient(draft, wanted, draft.now),
    );
    if (text !== undefined)
      after = draft.decide(CLIENTS, id, issueSecret(after, this.secrets.hash(id, text), 0, draft.now));
    after = draft.put(CLIENTS, id, draft.withAbilities(after, abilities));

    const fields = before
      ? [...differing(before.settings, settings), ...differing(holdings(before), holdings(after))]
      : [];
    if (before && before.secrets !== after.secrets) fields.push('client_secret');
    if (!before || fields.length > 0 || text !== undefined)
      await this.guards.clientChange(caller, before, after, draft);
    return { name: `clients/${id}`, created: !before, fields };
  }

  #keepAdministrator(draft: Draft, file: DeploymentFile): void {
    const present = administratorIds(this.model.view, draft.now);
    const candidates = [...present, ...file.clients.map(({ client_id: id }) => id)];
    if (present.length > 0 && !candidates.some((id) => isAdministrator(clientById(draft, id), draft, draft.now))) {
      throw new Refused('failed_precondition', LAST_ADMINISTRATOR);
    }
  }
}
