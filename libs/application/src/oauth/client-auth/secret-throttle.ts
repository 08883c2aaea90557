import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import { passesThrottle, WRONG_SECRETS } from '#domain/client/secret-guessing';
import { SECOND } from '#domain/core/time';
import { networkOf } from '#platform/network/address';
import type { RequestContext } from '#platform/request/request-context';
import { tooManyAttempts } from '#platform/throttle/throttle';

const MAX_CLIENT_ID_LENGTH = 128;

const sourceOf = ({ origin }: RequestContext) => networkOf(origin?.address ?? '');
const pairOf = (source: string, clientId: string) => `${source} ${clientId.slice(0, MAX_CLIENT_ID_LENGTH)}`;

/**
 * Slows the guessing of client secrets. It counts in this node's memory: a guess then appends nothing, and is counted
 * before the next one is looked at, however many come at once.
 */
@Injectable()
export class SecretThrottle {
  readonly #wrong = new LRUCache<string, number>({ max: 50_000, ttl: WRONG_SECRETS.window, noUpdateTTL: true });
  /** The addresses from which clients with short secrets have authenticated. */
  readonly #homes = new LRUCache<string, true>({ max: 10_000 });

  /** For a secret that matched. @throws Refused just as `count` would, had it been wrong */
  admit(context: RequestContext, clientId: string, secret: string, named: readonly string[]): void {
    if (passesThrottle(secret, false)) return;
    const source = sourceOf(context);
    const pair = pairOf(source, clientId);
    if (passesThrottle(secret, this.#homes.get(pair) ?? false)) return;
    this.#check(source, named);
    this.#homes.set(pair, true);
  }

  /** For a wrong secret, with each client id that the request can be read to name. @throws Refused past a limit */
  count(context: RequestContext, named: readonly string[]): void {
    const source = sourceOf(context);
    this.#check(source, named);
    for (const key of new Set([source, ...named.map((id) => pairOf(source, id))])) {
      const count = this.#wrong.get(key);
      this.#wrong.set(key, (count ?? 0) + 1);
    }
  }

  #check(source: string, named: readonly string[]): void {
    const wait = (key: string, max: number) =>
      (this.#wrong.get(key) ?? 0) < max ? 0 : Math.max(1, this.#wrong.getRemainingTTL(key));
    const longest = Math.max(
      wait(source, WRONG_SECRETS.forAllClients),
      ...named.map((id) => wait(pairOf(source, id), WRONG_SECRETS.forOneClient)),
    );
    if (longest > 0) throw tooManyAttempts(Math.ceil(longest / SECOND));
  }
}
