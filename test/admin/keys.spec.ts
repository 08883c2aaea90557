import { createLocalJWKSet, decodeProtectedHeader, jwtVerify } from 'jose';
import { Admin } from '../support/admin.js';
import { Grantlog } from '../support/grantlog.js';
import { send } from '../support/http.js';
import { App, isActive } from '../support/oauth.js';
import { idOf, restartLater, until } from './testing/requests.js';

let server: Grantlog;

beforeAll(async () => {
  server = await Grantlog.start({ env: { GRANTLOG_KEY_ROTATION_DAYS: '30' } });
});

const jwks = async () => (await send(`${server.url}/jwks`)).json;
const listed = async () => (await jwks()).keys.map(({ kid }) => kid);
const token = () => new App(server, 'billing').machineToken();
const kidOf = (jwt: string) => decodeProtectedHeader(jwt).kid;
const keyName = (jwt: string) => ({ name: `signingKeys/${kidOf(jwt)}` });

test('a key is published before it signs, and stays while its tokens run out', async () => {
  const stale = await jwks();
  const admin = await Admin.as(server);
  const [first, again] = await Promise.all([1, 2].map(() => admin.call('RotateSigningKeys', { alg: 'ES256' })));
  expect(first.signingKeys).toMatchObject([{ alg: 'ES256', state: 'SIGNING_KEY_STATE_PUBLISHED' }]);
  expect(again).toEqual(first);
  const fresh = await jwks();

  // A JWKS that was cached just before the rotation is 300 seconds old.
  await restartLater(server, 300);
  const old = await token();
  await jwtVerify(old, createLocalJWKSet(stale));
  expect(await admin.on(server).status('RetireSigningKey', keyName(old))).toBe('FAILED_PRECONDITION');

  await restartLater(server, 600);
  const next = await until(token, (jwt) => kidOf(jwt) !== kidOf(old));
  expect(kidOf(next)).toBe(idOf(first.signingKeys[0]));
  await jwtVerify(next, createLocalJWKSet(fresh));
  await jwtVerify(old, createLocalJWKSet(await jwks()));
  expect(await isActive(server, old)).toBe(true);
  expect((await (await Admin.as(server)).refusal('RetireSigningKey', keyName(old))).message).toMatch(
    /may be live for 1\d more min/,
  );
});

test('withdrawing the active key ends its tokens, and another signs at once', async () => {
  const admin = await Admin.as(server);
  const before = await token();
  expect((await admin.call('WithdrawSigningKey', keyName(before))).state).toBe('SIGNING_KEY_STATE_WITHDRAWN');
  const after = await token();
  expect([await isActive(server, before), await isActive(server, after)]).toEqual([false, true]);
  expect(await listed()).toContain(kidOf(after));
  expect(await listed()).not.toContain(kidOf(before));
});

test('the schedule retires old keys and publishes new ones by itself', async () => {
  await restartLater(server, 31 * 24 * 3600);
  const admin = await Admin.as(server);
  const states = async () =>
    (await admin.call('ListSigningKeys')).signingKeys.map(({ alg, state }) => `${alg} ${state.slice(18)}`);
  expect(await until(states, (all) => all.length === 8)).toEqual([
    'RS256 ACTIVE',
    'ES256 RETIRED',
    'EdDSA ACTIVE',
    'ES256 WITHDRAWN',
    'ES256 ACTIVE',
    'RS256 PUBLISHED',
    'ES256 PUBLISHED',
    'EdDSA PUBLISHED',
  ]);
  const { name } = (await admin.call('ListSigningKeys')).signingKeys.at(-1);
  await admin.call('RetireSigningKey', { name });
  expect(await listed()).not.toContain(idOf({ name }));
});
