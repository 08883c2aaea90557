import { randomBytes } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import { USERS } from '#domain/user/user';
import { StreamTombstoned, WrongRevision } from '#event-log';
import { Cipher } from '../crypto/cipher.js';
import { Vault } from '../crypto/vault.js';
import { LiveModel } from '../read-model/live-model.js';
import { Refused } from '../request/refused.js';
import { Store } from '../store/store.js';
import { readKeyStream, writeKeyStream } from './key-stream.js';

/** Each person's data key. It is read from its own stream and kept in memory only, never in a read model. */
@Injectable()
export class PersonKeys {
  /** Purged on time, so that a node which is never asked about an erased person does not keep their key. */
  readonly #cache = new LRUCache<string, Cipher>({ max: 10_000, ttl: 10 * 60_000, ttlAutopurge: true });

  constructor(
    private readonly store: Store,
    private readonly vault: Vault,
    private readonly model: LiveModel,
  ) {}

  async create(userId: string): Promise<Cipher> {
    const key = randomBytes(32);
    await writeKeyStream(this.store, `userkey-${userId}`, this.vault.cipher('person-key').encrypt(key));
    return this.#remember(userId, key);
  }

  /** For an id that someone chose: an attempt that was cut short, or a racer, may have made its key. */
  async findOrCreate(userId: string): Promise<Cipher> {
    try {
      return await this.create(userId);
    } catch (error) {
      if (!(error instanceof WrongRevision || error instanceof StreamTombstoned)) throw error;
      const cipher = await this.find(userId);
      if (!cipher) throw new Refused('already_exists', 'that id was in use once, and cannot be used again');
      return cipher;
    }
  }

  /** Nothing once the person has been erased. */
  async find(userId: string): Promise<Cipher | undefined> {
    if (this.model.view.get(USERS, userId)?.erased) {
      this.#cache.delete(userId);
      return undefined;
    }
    const cached = this.#cache.get(userId);
    if (cached) return cached;
    const key = await this.#read(userId);
    return key && this.#remember(userId, key);
  }

  /** For work that goes through everyone, and must not crowd out the keys that requests use. It does not check for an erasure. */
  async peek(userId: string): Promise<Cipher | undefined> {
    const cached = this.#cache.peek(userId);
    if (cached) return cached;
    const key = await this.#read(userId);
    return key && new Cipher(key);
  }

  async get(userId: string): Promise<Cipher> {
    const cipher = await this.find(userId);
    if (!cipher) throw new Refused('not_found', 'the user has been erased');
    return cipher;
  }

  async isStored(userId: string): Promise<boolean> {
    return (await readKeyStream(this.store, `userkey-${userId}`)) !== undefined;
  }

  async destroy(userId: string): Promise<void> {
    try {
      await this.store.tombstone(`userkey-${userId}`);
    } finally {
      this.#cache.delete(userId);
    }
  }

  async #read(userId: string): Promise<Buffer | undefined> {
    const wrapped = await readKeyStream(this.store, `userkey-${userId}`);
    return wrapped && this.vault.cipher('person-key').decrypt(wrapped);
  }

  #remember(userId: string, key: Buffer): Cipher {
    const cipher = new Cipher(key);
    this.#cache.set(userId, cipher);
    return cipher;
  }
}
