import { Injectable } from '@nestjs/common';
import { StoreUnavailable } from '#event-log';
import { LiveModel } from '../read-model/live-model.js';
import { Deadline } from '../store/deadline.js';

@Injectable()
export class Readiness {
  phase: 'starting' | 'serving' | 'stopping' = 'starting';

  readonly #checks: (() => string | undefined)[] = [];

  constructor(private readonly model: LiveModel) {}

  /** Adds a check that gives a reason while the node is not ready. */
  require(check: () => string | undefined): void {
    this.#checks.push(check);
  }

  /** Why this node should get no traffic, or nothing if it should. */
  async problem(): Promise<string | undefined> {
    if (this.model.failure) return 'a read model has stopped; see the log';
    if (this.phase !== 'serving') return this.phase;
    try {
      await this.model.catchUp(new Deadline(2000));
      return this.#checks.map((check) => check()).find(Boolean);
    } catch (error) {
      if (error instanceof StoreUnavailable) return 'the event log is unavailable, or this node is behind it';
      throw error;
    }
  }
}
