import { Injectable } from '@nestjs/common';
import type { About } from '#domain/core/aggregate';
import { NO_STREAM, WrongRevision } from '#event-log';
import { Vault } from '../keys/vault.js';
import { Envelopes } from '../store/envelopes.js';
import type { RequestContext } from '../store/request-context.js';
import { Store } from '../store/store.js';
import { toStored } from '../store/stored-event.js';

export interface ValueUsed {
  readonly type: 'ClientAssertionUsed' | 'DpopProofUsed';
  /** After this the value is refused anyway. */
  readonly expiresAt: number;
}

/** Each value has a stream of its own, so the store lets one request on one node be the first to use it. */
@Injectable()
export class OneTimeValues {
  constructor(
    private readonly store: Store,
    private readonly vault: Vault,
    private readonly envelopes: Envelopes,
  ) {}

  /** False if the value was used before. `owner` keeps one party from using up another's values. */
  async use(context: RequestContext, owner: string, value: string, event: ValueUsed, about: About): Promise<boolean> {
    const stream = `once-${this.vault.hash('once', JSON.stringify([event.type, owner, value]))}`;
    // The event that follows in the same request has the origin, under the key of the person it concerns.
    const metadata = await this.envelopes.metadata({ ...context, origin: undefined }, about, Date.now());
    try {
      await this.store.append(stream, NO_STREAM, [toStored(event, metadata)]);
      return true;
    } catch (error) {
      if (error instanceof WrongRevision) return false;
      throw error;
    }
  }
}
