import { HOUR } from '#domain/core/time';
import { InvalidAppend, type NewEvent, NO_STREAM, type Position, StoreUnavailable, WrongRevision } from '#event-log';
import { timeOrderedId } from '../crypto/random.js';
import { clock } from '../process/clock.js';
import { Deadline } from '../request/deadline.js';
import type { Store } from './store.js';

interface Waiting {
  readonly event: NewEvent;
  readonly deadline: Deadline;
  readonly resolve: (position: Position) => void;
  readonly reject: (error: unknown) => void;
}

const MAX_BATCH = 64;
const ENOUGH = 24;
const MAX_WAITING = 10_000;
/** So that archiving can remove streams whole, and one event that must stay holds up few others. */
const ROTATE_AFTER = HOUR;

/** Appends events that depend on no stream's state, in batches, to a stream that only this writer uses. */
export class BatchWriter {
  readonly #waiting: Waiting[] = [];
  #writing = false;
  #stream = '';
  #revision = NO_STREAM;
  #startedAt = 0;

  constructor(
    private readonly store: Store,
    private readonly category: string,
  ) {
    this.#startStream();
  }

  /** Resolves once the event is durable. */
  write(event: NewEvent): Promise<Position> {
    if (this.#waiting.length >= MAX_WAITING) return Promise.reject(new StoreUnavailable('too many events are waiting'));
    return new Promise((resolve, reject) => {
      const count = this.#waiting.push({ event, deadline: new Deadline(), resolve, reject });
      // Requests that arrived in the same turn of the event loop join the batch, until there are enough to be
      // worth syncing while the rest are signed.
      if (count === 1) setImmediate(() => void this.#drain());
      else if (count === ENOUGH) void this.#drain();
    });
  }

  async #drain(): Promise<void> {
    if (this.#writing) return;
    this.#writing = true;
    while (this.#waiting.length > 0) await this.#append(this.#waiting.splice(0, MAX_BATCH));
    this.#writing = false;
  }

  async #append(batch: readonly Waiting[]): Promise<void> {
    if (clock.now() - this.#startedAt >= ROTATE_AFTER) this.#startStream();
    try {
      const events = batch.map(({ event }) => event);
      const { revision, position } = await this.store.append(this.#stream, this.#revision, events, batch[0]?.deadline);
      this.#revision = revision;
      for (const { resolve } of batch) resolve(position);
    } catch (error) {
      // Nothing was written. Halving gets the batch under the limit, or finds the one event that is at fault.
      if (error instanceof InvalidAppend && batch.length > 1) {
        await this.#append(batch.slice(0, batch.length >> 1));
        return this.#append(batch.slice(batch.length >> 1));
      }
      const archived = error instanceof WrongRevision && (await this.#isGone(batch[0]?.deadline));
      // The batch may yet be written, so the stream's revision is no longer known.
      this.#startStream();
      if (archived) return this.#append(batch);
      const failure = error instanceof WrongRevision ? new StoreUnavailable('the event log has been restored') : error;
      for (const { reject } of batch) reject(failure);
    }
  }

  async #isGone(deadline: Deadline | undefined): Promise<boolean> {
    if (this.#revision === NO_STREAM) return false;
    const left = await this.store.read(this.#stream, { limit: 1 }, deadline).catch(() => undefined);
    return left?.length === 0;
  }

  #startStream(): void {
    this.#startedAt = clock.now();
    this.#stream = `${this.category}-${timeOrderedId()}`;
    this.#revision = NO_STREAM;
  }
}
