import type { Connection } from './connection.js';
import { offsetOf, streamOf, type PageBuilder } from './decode.js';
import { filteredRequest } from './requests.js';

const BUDGET_MS = 1500;

/**
 * Starts a deployment's first page with a filtered read, which passes over the history of a shared database some ten
 * times as fast. A filtered read does not say how far it looked, so the page moves only to events that it is sent, and
 * the filter lets the head's stream through to give it one at the end. Wherever this stops, nothing has been skipped.
 */
export async function fastForward(connection: Connection, namespace: string, page: PageBuilder): Promise<void> {
  const head = await connection.lastEvent();
  const request = filteredRequest([namespace, streamOf(head)]);
  const reading = connection.read(
    request,
    '$all',
    (response) => {
      const event = response.getEvent()?.getEvent();
      if (event && !page.full) page.add(event);
      return !page.full && page.offset < offsetOf(head);
    },
    BUDGET_MS,
  );
  // It is only a short cut: the unfiltered read that comes next reports any real failure.
  await reading.catch(() => undefined);
}
