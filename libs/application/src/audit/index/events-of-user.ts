import type { RecordedEvent } from '#event-log';
import type { AuditTable } from './audit-table.js';
import { LINK } from './links.js';
import { entriesOf } from './scan.js';

/** Every event that concerns a user or is their doing, as the log has it and in its order. */
export async function* eventsOfUser(table: AuditTable, userId: string): AsyncGenerator<RecordedEvent> {
  for await (const entry of entriesOf(table, { sources: [{ key: LINK.user(userId) }] })) {
    const { id, stream, revision, position, metadata } = entry;
    const { type, ...data } = entry.event;
    yield { id, type, data, metadata, stream, revision, position };
  }
}
