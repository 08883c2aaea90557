import { setTimeout as sleep } from 'node:timers/promises';
import type { EventLog, RecordedEvent } from '../index.js';
import { event, onceAvailable, readToHead, times } from './helpers.js';

/** Writers that resend after an outage and a follower that resumes, as the application's do. */
export async function startTraffic(log: EventLog) {
  const start = await onceAvailable(() => log.head());
  const stopFollowing = new AbortController();
  const acknowledged: string[] = [];
  const followed: RecordedEvent[] = [];
  let position = start;
  let writing = true;

  const writers = Promise.all(
    times(8, async (writer) => {
      for (let revision = -1; writing; revision += 2) {
        const batch = [event(), event()];
        await onceAvailable(() => log.append(`issuance-${writer}`, revision, batch));
        acknowledged.push(...batch.map(({ id }) => id));
        await sleep(2);
      }
    }),
  );
  const follower = onceAvailable(async () => {
    for await (const page of log.follow(position, stopFollowing.signal)) {
      followed.push(...page.events);
      position = page.position;
    }
  });
  const work = Promise.all([writers, follower]);
  const until = async (done: () => boolean) => {
    while (!done()) await Promise.race([work, sleep(20)]);
  };

  return {
    /** Resolves once more events have been acknowledged than can have been under way. */
    async flowing() {
      const enough = acknowledged.length + 100;
      await until(() => acknowledged.length >= enough);
    },

    async expectNothingLostOrDoubled() {
      writing = false;
      await writers;
      const head = await onceAvailable(() => log.head());
      await until(() => position >= head);
      stopFollowing.abort();
      await follower;

      const { events } = await onceAvailable(() => readToHead(log, start));
      expect(events.map(({ id }) => id).sort()).toEqual(acknowledged.sort());
      expect(followed).toEqual(events);
    },
  };
}
