import { describeWithOwnEventStore, type EventStoreCluster, startCluster } from '../support/eventstore.js';
import { startLoad } from './support/load.js';
import { statusOf, twoNodes } from './support/nodes.js';

describeWithOwnEventStore('two nodes on a three-node EventStoreDB', () => {
  let cluster: EventStoreCluster;
  beforeAll(async () => void (cluster = await startCluster()), 120_000);
  afterAll(() => cluster?.stop());

  test('the leader killed under load: every answer comes within 5 s, and nothing is lost or doubled', async () => {
    const nodes = await twoNodes(cluster.url);
    const load = await startLoad(nodes);
    try {
      await load.answering(200);
      await (await cluster.leader()).kill();
      expect(await Promise.all(nodes.map((node) => statusOf(node, '/jwks')))).toEqual([200, 200]);
      await cluster.leader();
      await load.answering(200);
    } finally {
      await load.stop();
    }

    await load.expectPromisesKept();
  }, 180_000);
});
