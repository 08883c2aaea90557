import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createLocalJWKSet, decodeJwt, jwtVerify } from 'jose';
import { Admin } from '../support/admin.js';
import { Cli } from '../support/cli.js';
import { Grantlog } from '../support/grantlog.js';
import { send } from '../support/http.js';
import { App, userinfo } from '../support/oauth.js';
import { UserAgent } from '../support/user-agent.js';
import { eventTypesInSource } from './event-types.js';
import { archiveFlagOf, databaseOf, frozenLogs, manifestOf, rowsIn } from './fixtures.js';

test('the frozen logs hold every event type of the source, and no other (see test/fixtures/README.md)', () => {
  const rows = frozenLogs().flatMap((name) => rowsIn(databaseOf(name)));
  const events = rows.filter(({ revision }) => revision !== Number.MAX_SAFE_INTEGER);
  expect([...new Set(events.map(({ type }) => type))].sort()).toEqual(eventTypesInSource());
  const tombstoned = rows.filter((row) => !events.includes(row)).map(({ stream }) => stream.split('-')[0]);
  expect(new Set(tombstoned)).toEqual(new Set(['rootkey', 'userkey']));
});

describe.each(frozenLogs())('a server started on %s', (name) => {
  const frozen = manifestOf(name);
  const frozenAt = Date.parse(frozen.frozenAt);
  const app = (id: string) => new App(server, id, frozen.secrets[id]);
  let server: Grantlog, admin: Admin;

  beforeAll(async () => {
    server = await Grantlog.prepare({
      store: 'embedded',
      config: null,
      env: {
        GRANTLOG_ISSUER: frozen.issuer,
        GRANTLOG_MASTER_KEY: frozen.masterKey,
        NODE_OPTIONS: '--max-old-space-size=256',
      },
    });
    server.setClock((frozenAt - Date.now()) / 1000);
    mkdirSync(server.dataDir);
    writeFileSync(join(server.dataDir, 'events.db'), databaseOf(name));
    await server.start();
    admin = await Admin.as(server, 'admin', frozen.secrets.admin);
  });

  test('takes its client secrets, and issues tokens at the time of the log', async () => {
    const { iat } = decodeJwt(await app('billing').machineToken());
    expect(Math.abs(iat * 1000 - frozenAt)).toBeLessThan(300_000);
    await expect(new App(server, 'billing', 'another secret').machineToken()).rejects.toThrow('invalid_client');
  });

  test('honours its live tokens, and not its revoked ones', async () => {
    const active = async (token) => (await app('billing').introspect(token)).active;
    expect([await active(frozen.live.access_token), await active(frozen.machineToken)]).toEqual([true, true]);
    expect(await active(frozen.revoked.access_token)).toBe(false);
    expect((await app('web').refresh(frozen.revoked.refresh_token)).json.error).toBe('invalid_grant');
  });

  test('publishes the keys that signed them', async () => {
    const keys = createLocalJWKSet((await send(`${server.url}/jwks`)).json);
    for (const token of [frozen.live.id_token, frozen.machineToken]) {
      const { payload } = await jwtVerify(token, keys, { currentDate: new Date(frozenAt) });
      expect(payload.iss).toBe(frozen.issuer);
    }
  });

  test('reads its personal data, but for that of the erased person', async () => {
    const { json } = await userinfo(server, frozen.live.access_token);
    expect(json).toMatchObject({ ...frozen.claims, name: 'Ada Example', address: { locality: 'Exampleton' } });
    const { events } = await admin.call('GetHistory', { user: frozen.erased.id });
    expect(events.map(({ type }) => type)).toContain('UserErased');
    expect(JSON.stringify(events)).not.toContain(frozen.erased.email);
  });

  test("tells a token's history as it did", async () => {
    const { events } = await admin.call('GetHistory', { token: frozen.live.access_token });
    expect(events.slice(0, frozen.history.length)).toMatchObject(frozen.history);
    expect(events.map(({ type }) => type)).toContain('CodeRedeemed');
  });

  test('takes its refresh token', async () => {
    const { json } = await app('web').refresh(frozen.live.refresh_token);
    expect(decodeJwt(json.access_token).sub).toBe(frozen.user.id);
  });

  test('takes its session cookie', async () => {
    const browser = new UserAgent(server);
    browser.jar.setCookieSync(frozen.cookie, frozen.issuer);
    const { id_token } = await app('web').signIn({ tenant_name: 'acme', prompt: 'none' }, { browser });
    expect(decodeJwt(id_token).sid).toBe(decodeJwt(frozen.live.id_token).sid);
  });

  test('takes its password', async () => {
    const { email, password, id } = frozen.user;
    const { id_token } = await app('web').signIn({ tenant_name: 'acme' }, { user: { email, password } });
    expect(decodeJwt(id_token).sub).toBe(id);
  });

  test('exports a log that verifies against the seal kept then, and does not once it is changed', async () => {
    const file = join(server.folder, 'export.jsonl');
    writeFileSync(file, Buffer.concat((await admin.call('ExportLog')).map(({ lines }) => lines)));
    const flags = ['--seal', frozen.seal, ...archiveFlagOf(name)];
    expect(await new Cli().ok('audit', 'verify', file, ...flags)).toContain('The kept seal matches');
    writeFileSync(file, readFileSync(file, 'utf8').replace('"TenantDisabled"', '"TenantEnabled"'));
    expect((await new Cli().run('audit', 'verify', file)).code).toBe(1);
  });
});
