import { Injectable } from '@nestjs/common';
import type { ClientSettings, ClientType } from '#domain/client/client-settings';
import { type Client, CLIENTS } from '#domain/client/client';
import { createClient, issueSecret, updateClient } from '#domain/client/manage-client';
import { refuse } from '#domain/core/decision';
import type { TenantKey } from '#domain/tenant/tenant-key';
import { USERS } from '#domain/user/user';
import { resolveRoles } from '../role/resolve-roles.js';
import { Repository } from '../store/repository.js';
import type { RequestContext } from '../store/request-context.js';
import { ClientSecrets } from './client-secrets.js';

export interface ClientToCreate {
  readonly id: string;
  readonly type: ClientType;
  readonly tenant?: TenantKey | null;
  readonly selfRegistered?: boolean;
  readonly settings: Partial<ClientSettings>;
  readonly roles?: readonly string[];
  readonly secret?: string;
}

/** Writes to clients. Whether the caller may is for the caller of these to decide. */
@Injectable()
export class Clients {
  constructor(
    private readonly repository: Repository,
    private readonly secrets: ClientSecrets,
  ) {}

  async create(context: RequestContext, wanted: ClientToCreate): Promise<Client> {
    const { id, type, settings, tenant = null, selfRegistered = false } = wanted;
    const secret = wanted.secret === undefined ? undefined : this.secrets.hash(id, wanted.secret);
    const { state } = await this.repository.change(context, CLIENTS, id, (client, { view, now }) => {
      // A machine token's `sub` is its client's id, and must never pass for a person's (RFC 9700 §4.15).
      if (view.get(USERS, id)) return refuse('already_exists', `${id} is the id of a user`);
      const roles = resolveRoles(view, tenant, wanted.roles ?? []);
      return createClient(client, { id, type, tenant, selfRegistered, settings, roles, secret }, now);
    });
    return state;
  }

  async update(context: RequestContext, id: string, settings: Partial<ClientSettings>, roles?: readonly string[]) {
    const { state } = await this.repository.change(context, CLIENTS, id, (client, { view }) =>
      updateClient(client, settings, client && roles && resolveRoles(view, client.tenant, roles)),
    );
    return state;
  }

  /** Earlier secrets keep working for `overlap` milliseconds. */
  async setSecret(context: RequestContext, id: string, secret: string, overlap = 0): Promise<Client> {
    const hashed = this.secrets.hash(id, secret);
    const { state } = await this.repository.change(context, CLIENTS, id, (client, { now }) =>
      issueSecret(client, hashed, overlap, now),
    );
    return state;
  }
}
