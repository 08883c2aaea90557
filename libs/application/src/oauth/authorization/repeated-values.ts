import { hash } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import { HOUR } from '#domain/core/time';
import { Log } from '#platform/process/log';
import type { AuthorizationRequest } from './authorization-request.js';

/** Tells the operator of a client whose challenge or nonce is a constant, and so protects nothing (RFC 9700 §2.1.1). */
@Injectable()
export class RepeatedValues {
  readonly #seen = new LRUCache<string, true>({ max: 10_000 });
  readonly #warned = new LRUCache<string, true>({ max: 1000, ttl: HOUR });

  constructor(private readonly log: Log) {}

  /** For a request that has got its code. A login page that is reloaded repeats its request, and means nothing. */
  note({ clientId, challenge, nonce }: AuthorizationRequest): void {
    for (const [parameter, value] of Object.entries({ code_challenge: challenge, nonce })) {
      if (!value) continue;
      const kind = `${parameter} ${clientId}`;
      const digest = hash('sha256', `${kind} ${value}`, 'base64');
      if (this.#seen.has(digest) && !this.#warned.has(kind)) {
        this.#warned.set(kind, true);
        this.log.warn(
          { client: clientId, parameter },
          `a client sent the same ${parameter} for two codes; it must make a new one for each sign-in`,
        );
      }
      this.#seen.set(digest, true);
    }
  }
}
