import type { Connection, ReadLimits } from './connection.js';
import { offsetOf, streamOf, type PageBuilder } from './decode.js';
import { filteredRequest } from './requests.js';

/** Bytes of the log. Over less, a filtered read saves too little. */
export const FAR_BEHIND = 2_000_000;

/** The most events that the server is asked for at once. */
const COUNT = 2000;

/**
 * Fills a page by a filtered read, which passes over the history of a shared database some ten times as fast. A
 * filtered read does not say how far it looked, so the page moves only to events that it is sent, and the filter lets
 * the head's stream through to give it one at the end. Wherever this stops, nothing has been skipped.
 */
export async function fastForward(
  connection: Connection,
  namespace: string,
  page: PageBuilder,
  limits: ReadLimits,
): Promise<void> {
  const head = await connection.lastEvent();
  if (limits.signal?.aborted) return;
  const request = filteredRequest(page.offset, COUNT, [namespace, streamOf(head)]);
  const reading = connection.read(
    request,
    '$all',
    (response) => {
      const event = response.getEvent()?.getEvent();
      if (event && !page.full) page.add(event);
      return !page.full && page.offset < offsetOf(head);
    },
    limits,
  );
  // It is only a short cut: the unfiltered read that comes next reports any real failure.
  await reading.catch(() => undefined);
}
