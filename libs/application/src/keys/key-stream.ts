import type { Sealed } from '#domain/core/aggregate';
import { NO_STREAM, StreamTombstoned } from '#event-log';
import { systemContext } from '../store/request-context.js';
import type { Store } from '../store/store.js';
import { EVENT_VERSION, toStored } from '../store/stored-event.js';

// A key stream holds one wrapped key, and is tombstoned to destroy it.

export async function writeKeyStream(store: Store, stream: string, wrappedKey: Sealed): Promise<void> {
  const { actor, requestId } = systemContext('keys');
  const event = { type: 'KeyStored', wrappedKey };
  await store.append(stream, NO_STREAM, [
    toStored(event, { version: EVENT_VERSION, time: Date.now(), actor, requestId }),
  ]);
}

/** Nothing if the key was destroyed, or never made. */
export async function readKeyStream(store: Store, stream: string): Promise<Sealed | undefined> {
  try {
    const [event] = await store.read(stream, { limit: 1 });
    return (event?.data as { wrappedKey: Sealed } | undefined)?.wrappedKey;
  } catch (error) {
    if (error instanceof StreamTombstoned) return undefined;
    throw error;
  }
}
