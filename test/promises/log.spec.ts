import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { decodeJwt } from 'jose';
import { contentsOf } from '#event-log/testing/files';
import { ADA, ALL_SCOPES, secretOf } from '../support/deployment.js';
import { Grantlog } from '../support/grantlog.js';
import { App, basic, isActive, userinfo } from '../support/oauth.js';
import { UserAgent } from '../support/user-agent.js';

const filesOf = (folder) => contentsOf(folder).map(({ bytes }) => bytes.toString('latin1'));

test('SIGTERM answers the request under way, takes no new one, and exits with 0', async () => {
  const server = await Grantlog.start({ fromCommand: true });
  const body = 'grant_type=client_credentials';
  const [socket, idle] = [connect(server.port, '127.0.0.1'), connect(server.port, '127.0.0.1')];
  idle.on('error', () => undefined);
  const head = ['POST /token HTTP/1.1', 'host: x', `authorization: ${basic('billing')}`, 'expect: 100-continue'];
  socket.write(
    [...head, 'content-type: application/x-www-form-urlencoded', `content-length: ${body.length}`, '', ''].join('\r\n'),
  );
  await once(socket, 'data');
  socket.pause();

  const stopped = server.stop();
  const refused = () =>
    new Promise((resolve) => {
      const probe = connect(server.port, '127.0.0.1', () => resolve(!probe.destroy())).on('error', () => resolve(true));
    });
  while (!(await refused())) await sleep(20);
  socket.write(body);
  const answer = await text(socket);
  expect(answer).toMatch(/^HTTP\/1.1 200/);
  expect(await stopped).toBe(0);
  expect(server.stderr).not.toContain('gave up');
  expect(await isActive(await server.start(), JSON.parse(answer.split('\r\n\r\n')[1]).access_token)).toBe(true);
});

describe('after sign-ins, a failure, rotations, a revocation and a logout', () => {
  let server, spa, code, live, revoked, loggedOut, machine, browser;

  beforeAll(async () => {
    server = await Grantlog.start({ env: { GRANTLOG_LOG_LEVEL: 'debug' } });
    spa = new App(server, 'spa');
    browser = new UserAgent(server, { from: '127.0.77.77' });
    await expect(
      spa.code({}, { browser, user: { email: 'typo@acme.example', password: 'mistyped-password' } }),
    ).rejects.toThrow();
    code = await spa.code(
      { scope: ALL_SCOPES, state: 'the-state', nonce: 'the-nonce', login_hint: ADA.email },
      { browser },
    );
    live = (await spa.refresh((await spa.redeem(code)).json.refresh_token)).json;
    revoked = await spa.signIn({}, { browser });
    await spa.revoke(revoked.refresh_token);
    const other = new UserAgent(server);
    loggedOut = await spa.signIn({}, { browser: other });
    await other.visit(`logout?id_token_hint=${loggedOut.id_token}`);
    machine = await new App(server, 'billing').machineToken();
  });

  test("the log, the node's files and its output hold no secret and no personal data", async () => {
    const cookies = browser.jar.getCookiesSync(server.issuer).map(({ value }) => value);
    const signatures = [live.access_token, live.id_token, live.refresh_token, code.code, machine].map((token) =>
      token.split('.').at(-1),
    );
    const personal = [
      ADA.email,
      'typo@',
      'Ada Example',
      '555 0143',
      'Exampleton',
      '127.0.77.77',
      'test browser',
      'the-state',
      'the-nonce',
    ];
    const secrets = [
      ADA.password,
      'mistyped-password',
      '$argon2',
      'PRIVATE KEY',
      '"d":',
      secretOf('billing'),
      code.code_verifier,
    ];

    const everything = [
      JSON.stringify(await server.events()),
      ...filesOf(server.dataDir),
      server.stdout,
      server.stderr,
    ].join('\n');
    expect(everything).toContain(decodeJwt(machine).jti);
    expect(
      [...cookies, ...signatures, ...personal, ...secrets].filter((needle) => everything.includes(needle)),
    ).toEqual([]);
  });

  test('every event says when, by whom and in which request', async () => {
    for (const { id, metadata } of await server.events()) {
      expect(id).toMatch(/^[0-9a-f]{8}-[0-9a-f]{4}-4/);
      expect(metadata).toMatchObject({
        version: 1,
        time: expect.any(Number),
        actor: { kind: expect.any(String) },
        requestId: expect.any(String),
      });
    }
  });

  test('deleting the read models changes no answer', async () => {
    const billing = new App(server, 'billing');
    const answers = async () => [
      ...(await Promise.all(
        [live, revoked, loggedOut, { access_token: machine }].map(({ access_token }) =>
          billing.introspect(access_token),
        ),
      )),
      (await userinfo(server, live.access_token)).json,
    ];
    const before = await answers();
    expect(before.map(({ active }) => active)).toEqual([true, false, false, true, undefined]);
    await server.stop();
    rmSync(join(server.dataDir, 'read-models'), { recursive: true });
    await server.start();
    expect(await answers()).toEqual(before);
    expect((await spa.refresh(live.refresh_token)).status).toBe(200);
    expect((await browser.visit(spa.authorization({ prompt: 'none' }).url)).left.searchParams.has('code')).toBe(true);
  });
});
