import { clientProblems } from '#domain/client/client-rules';
import { type ClientType, defaultClientSettings, isConfidential } from '#domain/client/client-settings';
import { clientById } from '#domain/client/client';
import { merged } from '#domain/core/changes';
import type { Problem } from '#domain/core/decision';
import { exists } from '#domain/core/lifecycle';
import { findRole } from '#domain/role/held-roles';
import { tenantIdOf } from '#domain/tenant/tenant-key';
import { TENANTS } from '#domain/tenant/tenant';
import { normalizeEmail } from '#domain/user/profile';
import { USERS } from '#domain/user/user';
import { toClientSettings } from '../client/client-shape.js';
import { providerEntryProblems } from '../provider/check-entries.js';
import { findOne, type View } from '../read-model/view.js';
import { noSuchRole } from '../role/resolve-roles.js';
import type { Issuer } from '../settings/issuer.js';
import type { Users } from '../user/users.js';
import type { ClientEntry, DeploymentFile, TenantEntry, UserEntry } from './deployment-file.js';

type Path = Problem['path'];

export const ISSUER_HOST = "is the issuer's own host, which serves every tenant";

export function defaultClientProblem(id: string, type: ClientType | undefined): string | undefined {
  if (!type) return `names the client ${id}, which does not exist`;
  return isConfidential(type)
    ? 'must be an spa or native client, since a request that names no client has no secret'
    : undefined;
}

/** Finds all that would stop a file halfway, before anything is written. */
export class FileCheck {
  readonly problems: Problem[] = [];
  readonly #tenants: ReadonlyMap<string, TenantEntry>;
  readonly #seen = new Set<string>();

  constructor(
    private readonly file: DeploymentFile,
    private readonly view: View,
    private readonly issuer: Issuer,
    private readonly users: Users,
  ) {
    this.#tenants = new Map(file.tenants.map((tenant) => [tenant.id, tenant]));
    file.tenants.forEach((tenant, i) => this.#checkTenant(tenant, ['tenants', i]));
    file.clients.forEach((client, i) => this.#checkClient(client, ['clients', i]));
    this.#checkDefaultClient();
  }

  #report(path: Path, message: string): void {
    this.problems.push({ path, message });
  }

  #once(key: string, path: Path): void {
    if (this.#seen.has(key)) this.#report(path, 'is given twice');
    this.#seen.add(key);
  }

  #checkTenant({ id, domains = [], roles, users, providers }: TenantEntry, path: Path): void {
    this.#once(`tenant ${id}`, [...path, 'id']);
    domains.forEach((host, i) => {
      const at = [...path, 'domains', i];
      this.#once(`host ${host}`, at);
      const holder = findOne(this.view, TENANTS, `host:${host}`);
      if (holder && holder.id !== id) this.#report(at, 'belongs to another tenant; take it from that one first');
      if (host === this.issuer.hostname) this.#report(at, ISSUER_HOST);
    });
    this.problems.push(...providerEntryProblems(this.view, id, providers, path));
    roles.forEach((role, i) => this.#once(`role ${id} ${role.id}`, [...path, 'roles', i, 'id']));
    users.forEach((user, i) => {
      this.#once(`user ${id} ${normalizeEmail(user.email)}`, [...path, 'users', i, 'email']);
      this.#checkRoles(user.roles, id, [...path, 'users', i]);
      this.#checkOwner(user, id, [...path, 'users', i]);
    });
  }

  /** Anyone can sign up with an address before a file names it, and would keep their way in to what the file gives. */
  #checkOwner({ email, email_verified, password, roles, abilities }: UserEntry, tenantId: string, path: Path): void {
    const tenant = this.view.get(TENANTS, tenantId);
    const gives = email_verified || password !== undefined || roles?.length || abilities?.length;
    if (!gives || !exists(tenant) || !this.users.findByEmail(this.view, tenant.key, email)?.unproven) return;
    this.#report(
      [...path, 'email'],
      'has an account whose maker has not shown that the address is theirs; without this entry, first delete that user or mark their address as verified',
    );
  }

  #checkRoles(ids: readonly string[] = [], tenantId: string | undefined, path: Path): void {
    const stored = tenantId === undefined ? undefined : this.view.get(TENANTS, tenantId);
    const inFile = tenantId === undefined ? [] : (this.#tenants.get(tenantId)?.roles ?? []);
    ids.forEach((id, i) => {
      if (inFile.some((role) => role.id === id) || findRole(this.view, exists(stored) ? stored.key : null, id)) return;
      this.#report([...path, 'roles', i], noSuchRole(id, tenantId !== undefined));
    });
  }

  #checkClient(entry: ClientEntry, path: Path): void {
    const { client_id: id, type, tenant, client_secret: secret, roles, abilities: _abilities, ...fields } = entry;
    this.#once(`client ${id}`, [...path, 'client_id']);
    if (this.view.get(USERS, id)) this.#report([...path, 'client_id'], 'is the id of a user');
    if (tenant !== undefined && !this.#tenants.has(tenant) && !exists(this.view.get(TENANTS, tenant))) {
      this.#report([...path, 'tenant'], `names the tenant ${tenant}, which does not exist`);
    }
    this.#checkRoles(roles, tenant, path);

    const stored = clientById(this.view, id);
    const fixed = 'cannot be changed; delete the client first, or use another client_id';
    if (stored && stored.type !== type) return this.#report([...path, 'type'], `is ${stored.type}, and ${fixed}`);
    if (stored && (stored.tenant ? tenantIdOf(stored.tenant) : undefined) !== tenant)
      this.#report([...path, 'tenant'], fixed);

    const settings = merged(stored?.settings ?? defaultClientSettings(id, type), toClientSettings(fields));
    for (const problem of clientProblems(type, tenant !== undefined, settings)) {
      this.#report([...path, ...problem.path], problem.message);
    }
    if (!isConfidential(type) && secret !== undefined) {
      this.#report([...path, 'client_secret'], `is not for a ${type} client, which cannot keep one; remove it`);
    }
    if (
      isConfidential(type) &&
      secret === undefined &&
      !stored?.secrets.length &&
      !settings.jwks &&
      !settings.jwksUri
    ) {
      this.#report([...path, 'client_secret'], `is required for a ${type} client that has no jwks or jwks_uri`);
    }
  }

  #checkDefaultClient(): void {
    const id = this.file.default_client;
    if (!id) return;
    const client = this.file.clients.find(({ client_id }) => client_id === id) ?? clientById(this.view, id);
    const problem = defaultClientProblem(id, client?.type);
    if (problem) this.#report(['default_client'], problem);
  }
}
