import type { Type } from '@nestjs/common';
import type { AnyAggregate } from '#domain/core/aggregate';
import type { ReadModel } from '../read-model/read-models.js';

/** Work that goes on beside the requests. Every node runs every job, so a job must be safe to run twice at once. */
export interface Job {
  /** Called once the server is ready. The signal aborts at shutdown, which waits for the promise. */
  run(signal: AbortSignal): Promise<void>;
}

/** What one subject adds to the application. */
export interface Feature {
  /** Services and handlers. Each can be injected anywhere, in the apps too. */
  readonly providers: readonly Type[];
  readonly aggregates?: readonly AnyAggregate[];
  /** Providers that keep a read model of their own. */
  readonly readModels?: readonly Type<ReadModel>[];
  /** Providers to close at shutdown. They use no Nest hook, since each app that injects them would call it too. */
  readonly closed?: readonly Type<{ close(): Promise<void> | void }>[];
  readonly jobs?: readonly Type<Job>[];
}
