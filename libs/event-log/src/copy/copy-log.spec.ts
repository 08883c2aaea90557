import { randomUUID } from 'node:crypto';
import { describeWithEventStore } from '../../../../test/support/eventstore.js';
import { CopyFailed, NO_STREAM, StoreUnavailable, StreamTombstoned, copyLog, type EventLog } from '../index.js';
import { event, filesHolding, logsForEachTest, readToHead, times } from '../testing/helpers.js';

const logs = logsForEachTest();

/** Runs of one stream among others, a key with two events, an erased key, and more than one page. */
async function fill(log: EventLog, erased = randomUUID()) {
  await log.append('rootkey-1', NO_STREAM, [event({ key: 'root' })]);
  await log.append('userkey-erased', NO_STREAM, [event({ key: erased })]);
  const batch = (i) => times(3, (n) => ({ ...event({ i, n, text: 'é😀' }), metadata: { at: i } }));
  await Promise.all(times(200, (i) => log.append(`s-${i % 5}`, Math.floor(i / 5) * 3 - 1, batch(i))));
  await log.append('rootkey-1', 0, [event({ key: 'rewrapped' })]);
  await log.tombstone('userkey-erased');
  return log;
}

async function contents(log: EventLog) {
  const withoutPositions = (events) => events.map(({ position, ...rest }) => rest);
  const { events, keyStreams } = await readToHead(log);
  const keys = {};
  for (const stream of keyStreams) {
    keys[stream] = await log.readStream(stream, { limit: 9 }).then(withoutPositions, (error) => error.name);
  }
  return { events: withoutPositions(events), keys };
}

/** The same log, with `append` replaced. */
function appendingWith(log: EventLog, append): EventLog {
  return new Proxy(log, { get: (target, name) => (name === 'append' ? append : target[name].bind(target)) });
}

/** Fails from its nth append on; that one is written first. */
function failingAt(nth: number, log: EventLog) {
  let count = 0;
  return appendingWith(log, async (...args) => {
    const mine = ++count;
    const appended = mine <= nth && (await log.append(...args));
    if (mine >= nth) throw new StoreUnavailable('interrupted');
    return appended;
  });
}

describe('copying between embedded logs', () => {
  test('keeps events, order and keys, and an erased key arrives as a tombstone only', async () => {
    const [folder, erased] = [logs.folder(), randomUUID()];
    const [source, target] = [await fill(await logs.embedded(), erased), await logs.embedded(folder)];
    const progress = [];

    const totals = await copyLog(source, target, { onProgress: (report) => progress.push(report) });
    expect(totals).toEqual({ found: 0, copied: 600, keys: 2 });
    expect(progress.map(({ copied, fraction }) => [copied, fraction === 1])).toEqual([
      [498, false],
      [600, true],
    ]);
    expect(await contents(target)).toEqual(await contents(source));
    expect((await contents(target)).keys).toMatchObject({
      'userkey-erased': 'StreamTombstoned',
      'rootkey-1': { length: 2 },
    });
    expect(filesHolding(folder, erased)).toEqual([]);
  });

  test.each([1, 2, 90, 167, 168, 201])('resumes after an interruption at append %i', async (nth) => {
    const [source, target] = [await fill(await logs.embedded()), await logs.embedded()];
    await expect(copyLog(source, failingAt(nth, target))).rejects.toThrow('interrupted');

    const { found, copied } = await copyLog(source, target);
    expect(found + copied).toBe(600);
    expect(await contents(target)).toEqual(await contents(source));
  });

  test('a second run writes only what is new, erasures included', async () => {
    const [source, target] = [await fill(await logs.embedded()), await logs.embedded()];
    await copyLog(source, target);
    expect(await copyLog(source, target)).toEqual({ found: 600, copied: 0, keys: 0 });

    await source.append('new', NO_STREAM, [event()]);
    await source.tombstone('rootkey-1');
    expect(await copyLog(source, target)).toEqual({ found: 600, copied: 1, keys: 1 });
    await expect(target.readStream('rootkey-1', { limit: 1 })).rejects.toThrow(StreamTombstoned);
  });

  test('a run of one stream that is larger than an append is split', async () => {
    const [source, target] = [await logs.embedded(), await logs.embedded()];
    for (let i = 0; i < 3; i++) await source.append('s', i - 1, [event({ a: 'x'.repeat(600_000) })]);

    expect((await copyLog(source, target)).copied).toBe(3);
  });

  const [a, b, key] = times(3, () => event());
  test.each([
    ['another event', (log) => log.append('a', NO_STREAM, [event()])],
    ['other data under the same id', (log) => log.append('a', NO_STREAM, [{ ...a, data: { n: 1 } }])],
    ['another order', (log) => log.append('b', NO_STREAM, [b])],
    ['more events', (log) => Promise.all([log.append('a', NO_STREAM, [a]), log.append('b', NO_STREAM, [b, event()])])],
    ['another key', (log) => log.append('rootkey-1', NO_STREAM, [event()])],
    ['a key that the source lacks', (log) => log.append('rootkey-2', NO_STREAM, [event()])],
    ['an erasure that the source lacks', (log) => log.tombstone('rootkey-1')],
  ])('a target with %s is refused and left as it is', async (_, prepare) => {
    const [source, target] = [await logs.embedded(), await logs.embedded()];
    await source.append('rootkey-1', NO_STREAM, [key]);
    await source.append('a', NO_STREAM, [a]);
    await source.append('b', NO_STREAM, [b]);
    await prepare(target);
    const head = await target.head();

    await expect(copyLog(source, target)).rejects.toThrow(/holds a different log/);
    expect(await target.head()).toBe(head);
  });

  test('a source that is written meanwhile is not reported as copied', async () => {
    const [source, target] = [await logs.embedded(), await logs.embedded()];
    await source.append('s', NO_STREAM, [event()]);
    const meddling = appendingWith(target, async (...args) => {
      await source.append('s', 0, [event()]);
      return target.append(...args);
    });

    await expect(copyLog(source, meddling)).rejects.toThrow(/written to during the copy/);
  });

  test('a target that writes out of order is noticed', async () => {
    const [source, target] = [await logs.embedded(), await logs.embedded()];
    await source.append('a', NO_STREAM, [event()]);
    await source.append('b', NO_STREAM, [event()]);
    const reordering = appendingWith(target, async (stream, ...rest) => {
      if (stream === 'a') await target.head();
      return target.append(stream, ...rest);
    });

    await expect(copyLog(source, reordering)).rejects.toThrow(CopyFailed);
  });
});

describeWithEventStore('copying to EventStoreDB and back', (url) => {
  test('keeps everything through an interruption, and an erased key does not come back', async () => {
    const [folder, erased] = [logs.folder(), randomUUID()];
    const [first, server, last] = [await logs.embedded(), await logs.eventStore(url), await logs.embedded(folder)];
    await fill(first);
    await first.append('userkey-later', NO_STREAM, [event({ key: erased })]);

    await expect(copyLog(first, failingAt(90, server))).rejects.toThrow('interrupted');
    expect(await copyLog(first, server)).toEqual({ found: 267, copied: 333, keys: 1 });
    await server.tombstone('userkey-later');
    await first.tombstone('userkey-later');

    expect(await copyLog(server, last)).toEqual({ found: 0, copied: 600, keys: 3 });
    expect(await contents(last)).toEqual(await contents(first));
    expect(filesHolding(folder, erased)).toEqual([]);
  });
});
