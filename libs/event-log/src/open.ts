import { join } from 'node:path';
import { StoreMisconfigured } from './errors.js';
import type { EventLog } from './event-log.js';

export interface EventLogOptions {
  /** Holds the embedded log, which is used unless there is an `eventStoreUrl`. */
  readonly dataDir: string;
  readonly eventStoreUrl?: string | undefined;
  /** Lets several deployments share one EventStoreDB. The embedded log holds one deployment and ignores it. */
  readonly streamPrefix?: string | undefined;
}

/**
 * Loads only the driver it needs.
 *
 * @throws StoreMisconfigured
 */
export async function openEventLog({ dataDir, eventStoreUrl }: EventLogOptions): Promise<EventLog> {
  if (eventStoreUrl) throw new StoreMisconfigured('This build has no EventStoreDB adapter');
  const { EmbeddedLog } = await import('./embedded/embedded-log.js');
  return new EmbeddedLog(join(dataDir, 'events.db'));
}
