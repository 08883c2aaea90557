import { execFileSync } from 'node:child_process';
import { connect } from 'node:net';
import { ADA, client, deployment } from '../support/deployment.js';
import { eventually } from '../support/eventually.js';
import { Grantlog } from '../support/grantlog.js';
import { send } from '../support/http.js';
import { App } from '../support/oauth.js';
import { Load } from './load.js';

const machine = { grant_type: 'client_credentials' };
const times = (count, call) => Promise.all(Array.from({ length: count }, call));
const kinds = (answers) =>
  [...new Set(answers.map(({ status, headers }) => `${status} ${headers['retry-after'] ?? '-'}`))].sort();

// A limit on the size of files makes writes fail as a full disk does, and needs no privilege.
(process.platform === 'linux' ? test : test.skip)(
  'a disk that takes no more gives 503, loses nothing, and recovers with no restart',
  async () => {
    const server = await Grantlog.start({ store: 'embedded', fromCommand: true });
    const limitFiles = (bytes) => execFileSync('prlimit', [`--pid=${server.process.pid}`, `--fsize=${bytes}:`]);
    const readiness = async () => (await send(`${server.url}/readyz`)).status;
    limitFiles(4096);
    await eventually(async () => expect(await readiness()).toBe(503));
    limitFiles('unlimited');
    // A balancer sends it nothing meanwhile, so it must find out by itself.
    await eventually(async () => expect(await readiness()).toBe(200));

    const load = new Load(server, [await new App(server, 'spa').signIn()]);
    await load.during(200, async () => {
      limitFiles(4096);
      await eventually(() => expect([...load.statuses]).toContain(503));
      expect(await readiness()).toBe(503);
      expect((await send(`${server.url}/jwks`)).status).toBe(200);
      limitFiles('unlimited');
    });
    await load.during(50, () => undefined);
    expect([...load.statuses].sort()).toEqual([200, 503]);
    await load.expectNothingLost();
    await server.kill();
    await server.start();
    await load.expectNothingLost();
  },
);

describe('overload', () => {
  const config = deployment({ clients: [client('native', 'native', { grant_types: ['password'] })] });
  const login = (server) =>
    new App(server, 'native').post('/token', { grant_type: 'password', username: ADA.email, password: ADA.password });

  test('requests past the limit are shed, probes are not, and slow senders take no place', async () => {
    const server = await Grantlog.start({ config, env: { GRANTLOG_MAX_REQUESTS: '4' }, fromCommand: true });
    const flood = times(60, () => login(server));
    expect((await send(`${server.url}/healthz`)).status).toBe(200);
    expect(kinds(await flood)).toEqual(['200 -', '503 2']);

    const slow = Array.from({ length: 10 }, () => connect(server.port, '127.0.0.1').on('error', () => undefined));
    const head =
      'POST /token HTTP/1.1\r\nhost: x\r\ncontent-type: text/plain\r\ncontent-length: 9\r\nexpect: 100-continue\r\n\r\n';
    await Promise.all(slow.map((socket) => new Promise((resolve) => socket.once('data', resolve).write(head))));
    expect((await new App(server, 'billing').post('/token', machine)).status).toBe(200);
    for (const socket of slow) socket.destroy();
  });

  test('a flood of logins is shed once its queue is full, while tokens are still issued', async () => {
    const server = await Grantlog.start({ config, fromCommand: true });
    const flood = times(400, () => login(server));
    expect((await new App(server, 'web').post('/token', machine)).status).toBe(200);
    expect(kinds(await flood)).toEqual(['200 -', '503 2']);
  });

  test('one address gets so many pages a minute, whatever others and services do', async () => {
    const server = await Grantlog.start({ env: { GRANTLOG_RATE_LIMIT: '5' } });
    const { url } = new App(server, 'web').authorization();
    const answers = await times(7, () => send(url, { from: '127.0.0.2' }));
    expect(answers.map(({ status }) => status).sort()).toEqual([200, 200, 200, 200, 200, 429, 429]);
    expect((await send(url, { from: '127.0.0.3' })).status).toBe(200);
    expect(
      kinds(await times(7, () => new App(server, 'billing').post('/token', machine, { from: '127.0.0.2' }))),
    ).toEqual(['200 -']);
  });
});
