import { randomBytes, randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import type { Client, ClientSecret } from '#domain/client/client';
import type { HashedSecret } from '#domain/client/manage-client';
import { sameText, Vault } from '../keys/vault.js';

export function newSecret(): string {
  return randomBytes(32).toString('base64url');
}

/** Secrets are long and random, so a keyed hash does what argon2 would, at no cost to each request. */
@Injectable()
export class ClientSecrets {
  constructor(private readonly vault: Vault) {}

  hash(clientId: string, secret: string): HashedSecret {
    return { secretId: randomUUID(), hash: this.#digest(clientId, secret) };
  }

  /** The client's unexpired secret that this is, if any. */
  match(client: Client, secret: string, now = Date.now()): ClientSecret | undefined {
    const digest = this.#digest(client.id, secret);
    return client.secrets.find(({ hash, expiresAt }) => now < (expiresAt ?? Infinity) && sameText(hash, digest));
  }

  #digest(clientId: string, secret: string): string {
    return this.vault.hash('client-secret', `${clientId} ${secret}`);
  }
}
