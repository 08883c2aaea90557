import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  describeWithOwnEventStore,
  startEventStore,
  type EventStoreNode,
} from '../../../../test/support/eventstore.js';
import { NO_STREAM, START, StoreUnavailable, StreamTombstoned } from '../index.js';
import { event, filesHolding, follow, followToHead, logsForEachTest } from '../testing/helpers.js';
import { onceAvailable, pagesUntil, readToHead, times } from '../testing/helpers.js';
import { startRelay } from '../testing/relay.js';
import { startTraffic } from '../testing/traffic.js';

const logs = logsForEachTest();

describeWithOwnEventStore('the log on one EventStoreDB node that is shared, scavenged, frozen and killed', () => {
  let node: EventStoreNode;
  beforeAll(async () => void (node = await startEventStore({ scavengeable: true })), 120_000);
  afterAll(() => node?.stop());

  const writeAsAnotherProgram = async (stream, data) => {
    const headers = { 'ES-EventType': 'Foreign', 'ES-EventId': randomUUID() };
    expect((await node.request('POST', `/streams/${encodeURIComponent(stream)}`, data, headers)).status).toBe(201);
  };

  describe('shared', () => {
    test("no deployment sees another's events, whatever their prefixes have in common", async () => {
      const prefixes = ['', 'a', 'a-b', 'a.grantlog', 'grantlog'];
      const streams = ['user-1', 'b-user-1', 'grantlog:user-1'];
      const deployments = await Promise.all(prefixes.map((prefix) => logs.eventStore(node.url, prefix)));
      await writeAsAnotherProgram('user-1', { prefix: 'foreign' });
      for (const [i, log] of deployments.entries()) {
        for (const stream of streams) await log.append(stream, NO_STREAM, [event({ prefix: prefixes[i] })]);
      }
      await deployments[1].tombstone('userkey-1');

      for (const [i, log] of deployments.entries()) {
        for (const { events, keyStreams } of [await readToHead(log), await followToHead(log)]) {
          expect(events.map(({ stream, data }) => [stream, data.prefix])).toEqual(streams.map((s) => [s, prefixes[i]]));
          expect(keyStreams).toEqual(i === 1 ? ['userkey-1'] : []);
        }
      }
    });

    test("a follower reaches a head that is another program's event", async () => {
      const log = await logs.eventStore(node.url);
      const { position } = await log.append('s', NO_STREAM, [event()]);
      await writeAsAnotherProgram('order-1', {});
      const head = await log.head();

      expect(head > position).toBe(true);
      expect(await pagesUntil(follow(log, position), head)).toEqual([
        { events: [], keyStreams: [], position: head, lastId: await log.idAt(head) },
      ]);
      expect(await log.readAll(head, 10)).toEqual({ events: [], keyStreams: [], position: head });
    });

    test("an event that another program put in one of Grantlog's streams is named, not skipped", async () => {
      const log = await logs.eventStore(node.url, 'meddled');
      await writeAsAnotherProgram('meddled.grantlog:user-1', {});

      await expect(followToHead(log)).rejects.toThrow('Event 0 of user-1 is not JSON');
    });

    test('a connection string that expects TLS of a server without it says so', async () => {
      await expect(logs.eventStore(`esdb://${node.address}`)).rejects.toThrow(/does not use TLS.*tls=false/);
    });

    test('a key stays in the files after its tombstone, and is gone after a scavenge', async () => {
      const [log, secret] = [await logs.eventStore(node.url), randomUUID()];
      const { position } = await log.append('userkey-1', NO_STREAM, [event({ secret })]);
      await log.append('user-1', NO_STREAM, [event()]);
      await log.tombstone('userkey-1');
      expect(filesHolding(node.dbDir, secret)).not.toEqual([]);
      expect(JSON.stringify([await readToHead(log), await followToHead(log)])).not.toContain(secret);

      await node.scavenge();
      expect(filesHolding(node.dbDir, secret)).toEqual([]);
      await expect(log.readStream('userkey-1', { limit: 1 })).rejects.toThrow(StreamTombstoned);
      // A checkpoint may be the position of the very event that was scavenged.
      for (const after of [await readToHead(log, position), await followToHead(log, position)]) {
        expect(after).toMatchObject({ events: [{ stream: 'user-1' }], keyStreams: ['userkey-1'] });
      }
    });
  });

  describe('over a bad network', () => {
    let relay;
    beforeEach(async () => void (relay = await startRelay(node.address)));
    afterEach(() => relay.stop());

    test('a follower that pauses stops the server from sending', async () => {
      const log = await logs.eventStore(relay.url);
      const pages = follow(log, await log.head());
      await log.append('first', NO_STREAM, [event()]);
      await pages.next();
      const large = () => event({ a: 'x'.repeat(30_000) });
      for (let i = 0; i < 20; i++) await log.append(`s-${i}`, NO_STREAM, times(30, large));

      const { server } = relay.connections[1];
      for (let before = 0; server.bytesRead > before; await sleep(300)) before = server.bytesRead;
      expect(server.bytesRead).toBeLessThan(10_000_000);
      await pagesUntil(pages, await log.head());
      expect(server.bytesRead).toBeGreaterThan(18_000_000);
    });

    test('a new deployment is not sent the history of the others, with or without events of its own', async () => {
      const other = await logs.eventStore(node.url);
      await other.append('s', NO_STREAM, [event({ a: 'x'.repeat(900_000) })]);
      await other.append('last', NO_STREAM, [event()]);
      const log = await logs.eventStore(relay.url);

      expect(await followToHead(log)).toEqual({ events: [], keyStreams: [] });
      await log.append(
        's',
        NO_STREAM,
        times(1100, () => event()),
      );
      expect((await followToHead(log)).events.map(({ revision }) => revision)).toEqual(times(1100, (i) => i));
      expect((await readToHead(log)).events.map(({ revision }) => revision)).toEqual(times(1100, (i) => i));
      expect(relay.connections.reduce((sum, { server }) => sum + server.bytesRead, 0)).toBeLessThan(900_000);
    });

    test("a reader that is far behind is not sent a neighbour's long stream, and misses none of its own events", async () => {
      const [log, other] = [await logs.eventStore(relay.url), await logs.eventStore(node.url)];
      const start = await log.head();
      for (let i = 0; i < 12; i++) {
        await log.append('own', i - 1, [event()]);
        await other.append(
          's',
          i * 1000 - 1,
          times(1000, () => event({ a: 'x'.repeat(300) })),
        );
      }

      for (const { events } of [await followToHead(log, start), await readToHead(log, start)]) {
        expect(events.map(({ revision }) => revision)).toEqual(times(12, (i) => i));
      }
      // Unfiltered, each of the two would be sent over 5 MB.
      expect(relay.connections.reduce((sum, { server }) => sum + server.bytesRead, 0)).toBeLessThan(5_000_000);
    });

    test('a subscription that goes quiet behind a healthy leader is noticed', async () => {
      const log = await logs.eventStore(relay.url);
      const pages = follow(log, await log.head());
      await log.append('s', NO_STREAM, [event()]);
      await pages.next();
      relay.connections[1].server.unpipe();
      await log.append('s', 0, [event()]);

      await expect(pages.next()).rejects.toThrow(/has stalled/);
    });

    test('connections cut under load lose and double nothing', async () => {
      const traffic = await startTraffic(await logs.eventStore(relay.url));
      for (let round = 0; round < 5; round++) {
        await traffic.flowing();
        relay.cut();
      }
      await traffic.expectNothingLostOrDoubled();
    });

    test("one log's broken connection fails no append of another in the same process", async () => {
      const [broken, healthy] = [await logs.eventStore(relay.url), await logs.eventStore(node.url)];
      const large = () => [event({ a: 'x'.repeat(20_000) })];
      const doomed = Promise.allSettled(times(100, (i) => broken.append(`s-${i}`, NO_STREAM, large())));
      const appends = Promise.all(times(100, (i) => healthy.append(`s-${i}`, NO_STREAM, [event()])));
      relay.stop();

      expect(await appends).toHaveLength(100);
      expect((await doomed).filter(({ reason }) => reason instanceof StoreUnavailable)).toHaveLength(100);
    });

    test('an ended subscription and a closed log leave no socket open', async () => {
      const log = await logs.eventStore(relay.url);
      const pages = follow(log, await log.head());
      await log.append('s', NO_STREAM, [event()]);
      // The relay may still be writing when the client hangs up, and `once` would reject with that error.
      const closed = async ({ client }) => client.closed || new Promise((resolve) => client.once('close', resolve));

      await pages.next();
      await pages.return();
      await closed(relay.connections[1]);
      await log.close();
      await closed(relay.connections[0]);
      expect(relay.connections.map(({ client }) => client.closed)).toEqual([true, true]);
    });
  });

  const everyCall = (log, pages) =>
    Promise.allSettled([
      log.append('other', NO_STREAM, [event()]),
      log.readStream('other', { limit: 1 }),
      log.readAll(START, 1),
      log.head(),
      log.tombstone('userkey-1'),
      pagesUntil(pages, '9'),
    ]).then((results) => results.map(({ reason }) => reason?.name));

  test.each([
    ['frozen', () => node.freeze(), () => node.thaw()],
    ['killed', () => node.kill(), () => node.restart()],
    ['shut down', () => node.kill('SIGTERM'), () => node.restart()],
  ])(
    '%s under load: every call fails, opening does not, and all recovers with nothing lost',
    async (_, fail, mend) => {
      const [busy, idle] = [await logs.eventStore(node.url), await logs.eventStore(node.url)];
      const pages = follow(idle, await idle.head());
      const traffic = await startTraffic(busy);
      await traffic.flowing();
      await pages.next();

      await fail();
      const [failures, openedMeanwhile] = await Promise.all([everyCall(idle, pages), logs.eventStore(node.url)]);
      await mend();

      expect(failures).toEqual(times(6, () => 'StoreUnavailable'));
      await traffic.flowing();
      await traffic.expectNothingLostOrDoubled();
      const first = [event()];
      expect((await onceAvailable(() => openedMeanwhile.append('s', NO_STREAM, first))).revision).toBe(0);
    },
    120_000,
  );
});
