import {
  describeWithOwnEventStore,
  startCluster,
  type EventStoreCluster,
} from '../../../../test/support/eventstore.js';
import { NO_STREAM } from '../index.js';
import { event, logsForEachTest, onceAvailable } from '../testing/helpers.js';
import { startTraffic } from '../testing/traffic.js';

const logs = logsForEachTest();

describeWithOwnEventStore('the log on an EventStoreDB cluster of three', () => {
  let cluster: EventStoreCluster;
  beforeAll(async () => void (cluster = await startCluster()), 120_000);
  afterAll(() => cluster?.stop());

  test.each([
    ['prefers a follower', async () => `${cluster.url}&nodePreference=follower`],
    ['names only a follower', async () => (await cluster.follower()).url],
    ['discovers from a follower', async () => (await cluster.follower()).url.replace('esdb', 'esdb+discover')],
  ])("a connection string that %s sees each of another process's writes at once", async (_, url) => {
    await cluster.leader();
    const [writer, reader] = [await logs.eventStore(cluster.url, 'both'), await logs.eventStore(await url(), 'both')];
    const stream = `s-${event().id}`;

    for (let revision = NO_STREAM; revision < 40; revision++) {
      const next = [event()];
      const { position } = await onceAvailable(() => writer.append(stream, revision, next));
      const [head, [last]] = await onceAvailable(() =>
        Promise.all([reader.head(), reader.readStream(stream, { direction: 'backwards', limit: 1 })]),
      );
      expect([head >= position, last.revision]).toEqual([true, revision + 1]);
    }
  });

  test('when the leader is killed, and later the next is frozen, work goes on and nothing is lost', async () => {
    const traffic = await startTraffic(await logs.eventStore(cluster.url));
    await traffic.flowing();

    const first = await cluster.leader();
    await first.kill();
    await traffic.flowing();
    await first.restart();
    await traffic.flowing();

    (await cluster.leader()).freeze();
    await traffic.flowing();
    await traffic.expectNothingLostOrDoubled();
  }, 180_000);
});
