import { setImmediate as turn } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import { clientById } from '#domain/client/client';
import { exists } from '#domain/core/lifecycle';
import { TENANTS } from '#domain/tenant/tenant';
import { tenantIdOf } from '#domain/tenant/tenant-key';
import type { ClientEntry, DeploymentFile, TenantEntry } from '../../deployment/deployment-file.js';
import { LiveModel } from '../../read-model/live-model.js';
import { Authority } from '../authority.js';
import type { AdminCaller } from '../caller.js';
import { Guards } from '../guards.js';
import { about, entriesOf } from './file-entries.js';

/**
 * Checks that a caller has the write ability for each entry of a file. It comes before every check against the
 * deployment's state, since those would tell of what is out of the caller's reach.
 */
@Injectable()
export class FileAuthority {
  constructor(
    private readonly model: LiveModel,
    private readonly authority: Authority,
    private readonly guards: Guards,
  ) {}

  async require(caller: AdminCaller, file: DeploymentFile): Promise<void> {
    const { tenants, providers, roles, users, clients, settings } = entriesOf(file);
    const { authority } = this;
    const checks = [
      ...roles.map(
        ({ entry: { id }, tenantId, path }) =>
          () =>
            about(path, () => authority.requireById(caller, 'grantlog:role:write', tenantId, { subject: { id } })),
      ),
      ...users.map(
        ({ tenantId, path }) =>
          () =>
            about(path, () => authority.requireById(caller, 'grantlog:user:write', tenantId)),
      ),
      ...providers.map(
        ({ tenantId, path }) =>
          () =>
            about(path, () => authority.requireById(caller, 'grantlog:provider:write', tenantId)),
      ),
      ...tenants.map(
        ({ entry, path }) =>
          () =>
            about(path, () => this.#tenant(caller, entry)),
      ),
      ...clients.map(
        ({ entry, path }) =>
          () =>
            about(path, () => this.#client(caller, entry)),
      ),
      ...Object.keys(settings).map(
        (key) => () =>
          about([key], () => authority.require(caller, 'grantlog:deployment:write', null, { fields: [key] })),
      ),
    ];
    // One at a time, so that a refused file is recorded once.
    for (const [i, check] of checks.entries()) {
      await check();
      if (i % 200 === 199) await turn();
    }
  }

  async #tenant(caller: AdminCaller, { id, roles, users, providers, ...fields }: TenantEntry): Promise<void> {
    const found = this.model.view.get(TENANTS, id);
    const stored = exists(found) ? found : undefined;
    const touch = {
      subject: { id },
      fields: Object.keys(fields).map((key) => (key === 'name' ? 'display_name' : key)),
    };
    // An entry that only says whose entries follow asks nothing of the tenant itself.
    if (touch.fields.length > 0 || roles.length + users.length + providers.length === 0) {
      await this.authority.requireById(caller, 'grantlog:tenant:write', id, touch);
    }
    if (!stored) await this.authority.require(caller, 'grantlog:tenant:write', null, { subject: { id } });
    if (fields.domains) await this.guards.domains(caller, stored, fields.domains);
  }

  async #client(caller: AdminCaller, { client_id: id, tenant }: ClientEntry): Promise<void> {
    const touch = { subject: { id } };
    await this.authority.requireById(caller, 'grantlog:client:write', tenant ?? null, touch);
    const stored = clientById(this.model.view, id);
    if (stored?.tenant !== caller.tenant) this.guards.newClientId(caller, id);
    if (
      stored &&
      !this.authority.allows(caller, 'grantlog:client:write', stored.tenant && tenantIdOf(stored.tenant), touch)
    ) {
      await this.authority.deny(caller, 'grantlog:client:write', null);
    }
  }
}
