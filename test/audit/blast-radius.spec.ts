import { decodeProtectedHeader } from 'jose';
import { Cli } from '../support/cli.js';
import { App, isActive } from '../support/oauth.js';
import { UserAgent } from '../support/user-agent.js';
import { everything, exchange, IN_ACME, jtiOf, moment, newMachine, newUser, scene, timestamp } from './scene.js';

let server, admin, auditor;
beforeAll(async () => void ({ server, admin, auditor } = await scene()));

const radius = (leak, more) => everything(auditor, 'ListBlastRadius', { leak, pageSize: 2, ...more }, 'exposures');
const revoke = (leak) => everything(admin, 'RevokeBlastRadius', { leak, pageSize: 2 }, 'exposures');
const activity = (tokens) => Promise.all(tokens.map((token) => isActive(server, token)));
const iso = (time) => new Date(time).toISOString();

test('a leaked secret concerns its tokens of the period and those exchanged for them, and one command ends them', async () => {
  const old = await newMachine(admin, 'leaky');
  const [{ secretId }] = (await admin.call('GetClient', { name: 'clients/leaky' })).secrets;
  const fresh = new App(
    server,
    'leaky',
    (await admin.call('RotateClientSecret', { name: 'clients/leaky' })).clientSecret,
  );
  const earlier = await old.machineToken();
  const since = await moment();
  const [stolen, dropped, other] = [await old.machineToken(), await old.machineToken(), await fresh.machineToken()];
  await old.revoke(dropped);
  const until = await moment();
  const [later, child] = [await old.machineToken(), await exchange(server, stolen)];
  const leak = { client: 'leaky', secretId, startTime: timestamp(since), endTime: timestamp(until) };

  expect((await radius(leak)).map(({ id, ending, parent }) => [id, ending, parent])).toEqual([
    [jtiOf(stolen), '', ''],
    [jtiOf(dropped), 'token_revoked', ''],
    [jtiOf(child), '', jtiOf(stolen)],
  ]);
  const args = [
    'audit',
    'blast-radius',
    '--client',
    'leaky',
    '--secret',
    secretId,
    '--since',
    iso(since),
    '--until',
    iso(until),
  ];
  expect(await Cli.of(server, 'auditor').ok(...args)).toContain('Concerned: 3 access tokens.\nStill active: 2 access');
  expect(await Cli.of(server).ok(...args, '--revoke', '--reason', 'leak 17')).toBe('Revoked 2 access tokens.\n');
  expect(await activity([stolen, child, earlier, other, later])).toEqual([false, false, true, true, true]);
  expect((await auditor.call('GetTokenAsOf', { token: stolen })).verdict.endEvent.reason).toBe('leak 17');
  expect(await revoke(leak)).toEqual([]);
});

test("a taken account loses the period's sessions, codes and refresh tokens, even those rotated since", async () => {
  const [ida, spa, thief] = [await newUser(admin, 'ida'), new App(server, 'spa'), new UserAgent(server)];
  const offline = { ...IN_ACME, scope: 'openid offline_access' };
  const own = await spa.signIn(offline, ida.login);
  const startTime = timestamp(await moment());
  const stolen = await spa.signIn(offline, { ...ida.login, browser: thief });
  const rotated = (await spa.refresh(stolen.refresh_token)).json;
  const code = await spa.code(offline, { browser: thief });
  const bystander = await spa.signIn(IN_ACME);
  const leak = { user: ida.email, tenant: 'acme', startTime, endTime: timestamp(await moment()) };
  const latest = (await spa.refresh(rotated.refresh_token)).json;

  const kinds = ['session', 'grant', 'access_token', 'access_token', 'grant'];
  expect((await radius(leak)).map(({ kind, active }) => active && kind)).toEqual(kinds);
  await revoke(leak);

  expect(await radius(leak, { activeOnly: true })).toEqual([]);
  expect(await activity([latest, own, bystander].map(({ access_token }) => access_token))).toEqual([false, true, true]);
  expect((await spa.refresh(latest.refresh_token)).json.error).toBe('invalid_grant');
  expect((await spa.redeem(code)).json.error).toBe('invalid_grant');
  expect((await thief.visit(spa.authorization(IN_ACME).url)).left).toBeUndefined();
  expect((await spa.refresh(own.refresh_token)).status).toBe(200);
});

test('a leaked signing key concerns the tokens that it signed', async () => {
  const startTime = timestamp(await moment());
  const [signed, other] = [
    await new App(server, 'billing').machineToken(),
    await new App(server, 'gateway').machineToken(),
  ];
  const leak = { signingKey: decodeProtectedHeader(signed).kid, startTime };

  expect((await revoke(leak)).map(({ id }) => id)).toEqual([jtiOf(signed)]);
  expect(await activity([signed, other])).toEqual([false, true]);
});

test.each([
  [{}, 'INVALID_ARGUMENT'],
  [{ client: 'nobody' }, 'NOT_FOUND'],
  [{ client: 'billing', secretId: 'mistyped' }, 'NOT_FOUND'],
  [{ signingKey: 'mistyped' }, 'NOT_FOUND'],
  [{ client: 'billing', startTime: timestamp(2000), endTime: timestamp(1000) }, 'INVALID_ARGUMENT'],
])('%j is refused rather than found to concern nothing', async (leak, status) => {
  expect(await auditor.status('ListBlastRadius', { leak })).toBe(status);
});
