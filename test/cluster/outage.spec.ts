import { randomUUID } from 'node:crypto';
import { cpSync, rmSync } from 'node:fs';
import { NO_STREAM } from '#event-log';
import { event, logsForEachTest } from '#event-log/testing/helpers';
import { startRelay } from '#event-log/testing/relay';
import { Admin } from '../support/admin.js';
import { describeWithOwnEventStore, type EventStoreNode, startEventStore } from '../support/eventstore.js';
import { Grantlog } from '../support/grantlog.js';
import { send } from '../support/http.js';
import { App, isActive } from '../support/oauth.js';
import { UserAgent } from '../support/user-agent.js';
import { startLoad } from './support/load.js';
import { statusOf, twoNodes, until } from './support/nodes.js';

const logs = logsForEachTest();

describeWithOwnEventStore('two nodes whose EventStoreDB fails', () => {
  let database: EventStoreNode;
  let a: Grantlog;
  let b: Grantlog;
  beforeAll(async () => {
    database = await startEventStore();
    [a, b] = await twoNodes(database.url);
  }, 180_000);
  afterAll(() => database?.stop());

  /** About 5 MB by another deployment. */
  async function neighbourWrites() {
    const neighbour = await logs.eventStore(database.url);
    for (let i = 0; i < 6; i++) await neighbour.append(`s-${i}`, NO_STREAM, [event({ a: 'x'.repeat(900_000) })]);
    await neighbour.append('last', NO_STREAM, [event()]);
  }

  test.each([
    ['killed', () => database.kill(), () => database.restart()],
    ['frozen', () => database.freeze(), () => database.thaw()],
  ])(
    '%s under load: 503 within 5 s, discovery and keys go on, and all recovers with nothing lost or doubled',
    async (_, fail, mend) => {
      const [admin, keys] = [await Admin.as(a), (await send(`${a.url}/jwks`)).text];
      const load = await startLoad([a, b]);
      try {
        await load.answering(200);
        await fail();
        const started = performance.now();
        const [call, page, jwks, ...others] = await Promise.all([
          admin.call('RebuildProjections').catch((error) => error),
          new UserAgent(b).visit(new App(b, 'web').authorization().url),
          send(`${b.url}/jwks`),
          ...['/.well-known/openid-configuration', '/healthz', '/readyz'].map((path) => statusOf(a, path)),
        ]);

        expect(performance.now() - started).toBeLessThan(5000);
        expect(call).toMatchObject({ status: 'UNAVAILABLE', retryAfter: 2 });
        expect(page).toMatchObject({ status: 503, headers: { 'retry-after': '2' } });
        expect([jwks.text, ...others]).toEqual([keys, 200, 200, 503]);
        await load.answering(503);
        await mend();
        await load.answering(200);
      } finally {
        database.thaw();
        await load.stop();
      }

      await load.expectPromisesKept();
      await Promise.all([a.ready(), b.ready()]);
      expect(await admin.status('RebuildProjections')).toBe('OK');
    },
    120_000,
  );

  test('a node that starts while the database is down is alive, says why it waits, and then serves', async () => {
    const token = await new App(a, 'billing').machineToken();
    await database.kill();
    const late = await a.sibling();
    late.spawn();
    await until('it listens', async () => (await statusOf(late, '/healthz')) === 200);
    await until('it says why', () => /ECONNREFUSED.*waiting for the event log/.test(late.stderr));

    expect(await statusOf(late, '/readyz')).toBe(503);
    expect((await new App(late, 'billing').post('/token', { grant_type: 'client_credentials' })).status).toBe(503);
    await database.restart();
    expect(await isActive(await late.ready(), token)).toBe(true);
    expect(await late.stop()).toBe(0);
    await Promise.all([a.ready(), b.ready()]);
  }, 120_000);

  test("neither a first start nor a restart is sent a neighbour's history", async () => {
    await neighbourWrites();
    const relay = await startRelay(database.address);
    const bytes = () => relay.connections.reduce((sum, { server }) => sum + server.bytesRead, 0);
    try {
      const idle = await Grantlog.start({ store: relay.url });
      await idle.stop();
      await neighbourWrites();
      await idle.start();
      await idle.stop();

      expect(bytes()).toBeLessThan(900_000);
    } finally {
      relay.stop();
    }
  });

  test('after a restore, running and stopped nodes forget what was lost and skip nothing that is new', async () => {
    const backup = logs.folder();
    const old = await new App(a, 'billing').machineToken();
    const idle = await Grantlog.start({ store: database.url });
    const doomed = await new App(idle, 'billing').machineToken();
    await until('all is sealed', async () => {
      const [seal] = await idle.withLog((log) => log.readStream('seals', { direction: 'backwards', limit: 1 }));
      return seal?.position > (await idle.events()).at(-1).position;
    });
    await database.kill('SIGTERM');
    cpSync(database.dbDir, backup, { recursive: true });
    await database.restart();
    const lost = await new App(await a.ready(), 'billing').machineToken();
    await neighbourWrites();
    await Promise.all([b.ready(), idle.ready()]);
    await Promise.all([b.stop(), idle.stop()]);

    await database.kill();
    rmSync(database.dbDir, { recursive: true });
    cpSync(backup, database.dbDir, { recursive: true });
    await database.restart();
    // The revocation lands inside the stretch that the idle node had passed over, and the log then outgrows that.
    const other = await (await idle.sibling()).start();
    expect((await new App(other, 'billing').revoke(doomed)).status).toBe(200);
    await neighbourWrites();
    await neighbourWrites();

    for (const node of [await a.ready(), await b.start()]) {
      expect([await isActive(node, old), await isActive(node, lost)]).toEqual([true, false]);
      expect(node.stderr).toContain('rebuilding a read model');
    }
    expect(await isActive(await idle.start(), doomed)).toBe(false);
    expect(idle.stderr).not.toContain('rebuilding a read model');
    await Promise.all([idle.stop(), other.stop()]);
  }, 180_000);

  test("what another program writes into a deployment's stream stops readiness, and is named", async () => {
    const stream = encodeURIComponent(`${a.env.GRANTLOG_STREAM_PREFIX}.grantlog:user-1`);
    await database.request('POST', `/streams/${stream}`, {}, { 'ES-EventType': 'Foreign', 'ES-EventId': randomUUID() });

    expect(await statusOf(b, '/readyz')).toBe(503);
    await until('it is logged', () => /"fatal".*Event 0 of user-1 is not JSON/.test(b.stderr));
    await b.stop();
  });
});
