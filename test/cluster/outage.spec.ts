import { randomUUID } from 'node:crypto';
import { cpSync, rmSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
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

const METADATA = '/.well-known/openid-configuration';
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
          ...[METADATA, '/healthz', '/readyz'].map((path) => statusOf(a, path)),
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

    expect(await Promise.all(['/readyz', '/jwks', METADATA].map((path) => statusOf(late, path)))).toEqual([
      503, 503, 503,
    ]);
    expect((await new App(late, 'billing').post('/token', { grant_type: 'client_credentials' })).status).toBe(503);
    await database.restart();
    expect(await isActive(await late.ready(), token)).toBe(true);
    expect(await late.stop()).toBe(0);
    await Promise.all([a.ready(), b.ready()]);
  }, 120_000);

  test('a node that restarts while the database is down serves discovery and keys, and nothing else until it is back', async () => {
    const token = await new App(a, 'billing').machineToken();
    const published = (node) =>
      Promise.all(['/jwks', METADATA].map(async (path) => (await send(node.url + path)).text));
    const before = await published(b);
    await database.kill();
    await b.kill();
    b.spawn();
    await until('it listens', async () => (await statusOf(b, '/healthz')) === 200);

    expect(await published(b)).toEqual(before);
    expect([await statusOf(b, '/readyz'), (await new App(b, 'billing').post('/introspect', { token })).status]).toEqual(
      [503, 503],
    );
    await database.restart();
    expect(await isActive(await b.ready(), token)).toBe(true);

    // As if its first replay had been cut short.
    await Promise.all([database.kill(), b.kill()]);
    rmSync(`${b.dataDir}/read-models/live.db.whole`);
    b.spawn();
    await until('it listens', async () => (await statusOf(b, '/healthz')) === 200);
    expect(await statusOf(b, '/jwks')).toBe(503);
    await database.restart();
    await b.ready();
    await a.ready();
  }, 120_000);

  test.each([
    ['lives on', false],
    ['crashes meanwhile', true],
  ])(
    'a stall of 14 s while 30 apps refresh on a node that %s signs nobody out, and theft is still caught',
    async (_, crashes) => {
      const [app, browser] = [new App(a, 'spa'), new UserAgent(a)];
      const held = [];
      while (held.length < 30) held.push((await app.signIn({ scope: 'offline_access' }, { browser })).refresh_token);
      const replaced = [];
      async function stall() {
        const from = (await a.events()).length;
        replaced.length = 0;
        let thawed = false;
        let answered = 0;
        // Each app keeps the token it has until it is given another. After a failure, every second one changes node.
        const outcomes = held.map(async (token, i) => {
          for (let node = a; ;) {
            const wasThawed = thawed;
            const { status, json } = await app
              .on(node)
              .refresh(token)
              .catch(() => ({ status: 503 }));
            if (status === 200) [replaced[i], held[i], token] = [token, json.refresh_token, json.refresh_token];
            if (status === 200) answered++;
            if (status !== 503 && (status !== 200 || wasThawed)) return status;
            if (status === 200) continue;
            if (crashes || i % 2) node = b;
            await sleep(500);
          }
        });
        await until('all are refreshing', () => replaced.filter(Boolean).length === 30);
        // With the node stopped, what it has sent is written while no answer is read.
        await until('a rotation is written and unanswered', async () => {
          a.process.kill('SIGSTOP');
          await sleep(300);
          const written = (await b.events()).slice(from).filter(({ type }) => type === 'RefreshTokenRotated');
          if (written.length > answered) return true;
          a.process.kill('SIGCONT');
          return false;
        });
        database.freeze();
        if (crashes) await a.kill();
        else await sleep(4000).then(() => a.process.kill('SIGCONT'));
        await sleep(crashes ? 14_000 : 10_000);
        database.thaw();
        thawed = true;

        expect(await Promise.all(outcomes)).toEqual(Array(30).fill(200));
        const types = (await b.events()).slice(from).map(({ type }) => type);
        expect(types).not.toContain('GrantRevoked');
        return types;
      }

      let types = await stall();
      // A node that wakes may read the database's answer before its own timeout. Then nothing was lost, or tested.
      for (let more = crashes ? 0 : 3; more > 0 && !types.includes('RefreshRetried'); more--) types = await stall();
      expect(types).toContain('RefreshRetried');

      await (crashes ? a.start() : a.ready());
      await sleep(12_000);
      const replays = await Promise.all(replaced.map((token, i) => app.on(i % 3 ? a : b).refresh(token)));
      expect(new Set(replays.map(({ json }) => json.error_description))).toEqual(
        new Set(['the refresh token has been used before']),
      );
      expect(await Promise.all(held.map((token) => isActive(b, token)))).not.toContain(true);
    },
    180_000,
  );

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
