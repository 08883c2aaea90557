import { Injectable } from '@nestjs/common';
import type { Client } from '#domain/client/client';
import { assignedRoles } from '#domain/role/held-roles';
import type { Profile } from '#domain/user/profile';
import type { User } from '#domain/user/user';
import { LiveModel } from '../read-model/live-model.js';
import { Users } from '../user/users.js';
import type { Tagged } from './etag.js';

export interface ClientResource extends Tagged<Client> {
  readonly roles: string[];
}

export interface UserResource extends Tagged<User> {
  readonly roles: string[];
  readonly profile: Profile;
}

/** Adds to a state what a caller is shown with it. */
@Injectable()
export class Resources {
  constructor(
    private readonly model: LiveModel,
    private readonly users: Users,
  ) {}

  client({ state, etag }: Tagged<Client>): ClientResource {
    return { state, etag, roles: this.#roles(state) };
  }

  async user({ state, etag }: Tagged<User>): Promise<UserResource> {
    return { state, etag, roles: this.#roles(state), profile: await this.users.profile(state) };
  }

  #roles(holder: Client | User): string[] {
    return assignedRoles(holder, this.model.view).map(({ id }) => id);
  }
}
