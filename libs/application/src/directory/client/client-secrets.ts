import { hash as plainHash, randomBytes, randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import type { Client, ClientSecret } from '#domain/client/client';
import type { HashedSecret } from '#domain/client/manage-client';
import { sameText, Vault } from '#platform/crypto/vault';
import { clock } from '#platform/process/clock';

export function newSecret(): string {
  return randomBytes(32).toString('base64url');
}

/** Secrets are long and random, so a keyed hash does what argon2 would, at no cost to each request. */
@Injectable()
export class ClientSecrets {
  /** Keyed hashes of secrets that matched, by their plain hash, which is several times quicker to make. */
  readonly #known = new LRUCache<string, string>({ max: 5000 });

  constructor(private readonly vault: Vault) {}

  hash(clientId: string, secret: string): HashedSecret {
    return { secretId: randomUUID(), hash: this.#digest(clientId, secret) };
  }

  /** The client's unexpired secret that this is, if any. */
  match(client: Client, secret: string, now = clock.now()): ClientSecret | undefined {
    const quick = plainHash('sha256', `${client.id} ${secret}`, 'base64');
    const known = this.#known.get(quick);
    const digest = known ?? this.#digest(client.id, secret);
    const match = client.secrets.find(({ hash, expiresAt }) => now < (expiresAt ?? Infinity) && sameText(hash, digest));
    if (match && !known) this.#known.set(quick, digest);
    return match;
  }

  #digest(clientId: string, secret: string): string {
    return this.vault.hash('client-secret', `${clientId} ${secret}`);
  }
}
