import type { DomainEvent } from '#domain/core/aggregate';
import type { EventMetadata } from '#domain/core/metadata';
import type { NewEvent } from '#event-log';
import { newId } from '../crypto/random.js';
import { clock } from '../process/clock.js';
import { type RequestContext, systemContext } from '../request/request-context.js';

/** Every event type is at this version. A change that is not additive gets a new one, and an upcaster in `fromStored`. */
export const EVENT_VERSION = 1;

export function toStored({ type, ...data }: DomainEvent, metadata: EventMetadata): NewEvent {
  return { id: newId(), type, data, metadata };
}

/** For a record that concerns nobody. */
export function bareMetadata({ actor, requestId }: RequestContext): EventMetadata {
  return { version: EVENT_VERSION, time: clock.now(), actor, requestId };
}

/** An event of the server's own work. */
export function systemEvent(event: DomainEvent, job: string): NewEvent {
  return toStored(event, bareMetadata(systemContext(job)));
}

/** Stored events are never migrated. If an event's shape gets a new version, convert the older ones here. */
export function fromStored(stored: NewEvent): { event: DomainEvent; metadata: EventMetadata } {
  const metadata = stored.metadata as EventMetadata;
  if (metadata.version !== EVENT_VERSION) {
    throw new Error(`${stored.type} is at version ${metadata.version}, which this release does not know`);
  }
  return { event: { type: stored.type, ...stored.data }, metadata };
}
