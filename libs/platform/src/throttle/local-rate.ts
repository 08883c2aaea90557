import { LRUCache } from 'lru-cache';

/** Counts in this node's memory, for what must append nothing. Each key's window starts with its first use. */
export class LocalRate {
  readonly #counts: LRUCache<string, number>;

  constructor(
    private readonly max: number,
    /** Milliseconds. */
    window: number,
  ) {
    this.#counts = new LRUCache({ max: 10_000, ttl: window, noUpdateTTL: true });
  }

  /** Counts one use, or is false if the key has no room. */
  take(key = ''): boolean {
    const count = this.#counts.get(key) ?? 0;
    if (count < this.max) this.#counts.set(key, count + 1);
    return count < this.max;
  }
}
