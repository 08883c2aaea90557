/** @needs openssl */
import { decodeJwt } from 'jose';
import { Admin } from '../support/admin.js';
import { Cli } from '../support/cli.js';
import { ADA, deployment, REDIRECT_URI } from '../support/deployment.js';
import { Grantlog } from '../support/grantlog.js';
import { send } from '../support/http.js';
import { App, isActive } from '../support/oauth.js';
import { UserAgent } from '../support/user-agent.js';
import { documentHost } from './document-host.js';
import { approve, assertion, eventsOf, failure, newKey } from './support.js';

const DEVICE_CODE = 'urn:ietf:params:oauth:grant-type:device_code';
const NOTES = {
  client_name: 'Notes',
  redirect_uris: [REDIRECT_URI],
  grant_types: ['authorization_code', 'refresh_token'],
};
let server, host, admin;
let sender = 1;

const config = (registration) => deployment({ registration, registration_scope: 'openid read write' });
const appAt = (name, fields = {}, answer = {}) =>
  new App(server, host.publish(name, { ...NOTES, ...fields }, answer), null);
const stranger = (from = `127.0.2.${sender++}`) => new UserAgent(server, { from });
const open = (id, browser = stranger()) => browser.visit(new App(server, id, null).authorization().url);
const advertised = async () =>
  (await send(`${server.url}/.well-known/oauth-authorization-server`)).json.client_id_metadata_document_supported;

async function signIn(app, fields = {}, credentials = {}) {
  const { url, params, verifier } = app.authorization(fields);
  const code = (await approve(stranger(), url)).left.searchParams.get('code');
  return app.redeem({ code, code_verifier: verifier, redirect_uri: params.redirect_uri, ...credentials });
}

beforeAll(async () => {
  host = await documentHost();
  server = await Grantlog.start({ config: config('open'), env: host.env, preload: host.preload });
  admin = await Admin.as(server);
});

afterAll(() => host?.close());

test('the client enters the log when a person allows it, once, after one fetch', async () => {
  const [app, browser] = [appAt('first', { scope: 'read elsewhere' }), stranger()];
  const { url, verifier } = app.authorization({ scope: undefined });
  let page;
  expect(await eventsOf(server, async () => (page = await browser.visit(url)))).toEqual([]);
  expect(page.words).toContain(`Notes (apps.test:${host.port})`);
  page = await browser.submit(page, ADA);
  expect(page.words).toMatch(/Notes \(apps\.test:\d+\) wants to use your account.*has not been verified/);

  expect(await eventsOf(server, async () => (page = await browser.submit(page, { decision: 'allow' })))).toContain(
    'ClientCreated',
  );
  const { json } = await app.redeem({ code: page.left.searchParams.get('code'), code_verifier: verifier });
  expect(decodeJwt(json.access_token)).toMatchObject({ client_id: app.clientId, scope: 'read' });
  expect((await app.refresh(json.refresh_token)).status).toBe(200);

  const again = await eventsOf(server, async () =>
    expect((await signIn(app, { scope: 'write' })).json.scope).toBe('write'),
  );
  expect(again.filter((type) => type.startsWith('Client'))).toEqual([]);
  expect(host.seen.paths.filter((path) => path === '/first.json')).toHaveLength(1);
});

test('an administrator finds it by its URL, and a disabled one stays out', async () => {
  const app = appAt('barred');
  const { json } = await signIn(app);
  expect(decodeJwt(json.id_token).aud).toBe(app.clientId);
  expect(await Cli.of(server).json('client', 'disable', app.clientId)).toMatchObject({ id: app.clientId });
  expect(await isActive(server, json.access_token)).toBe(false);
  expect((await open(app.clientId)).words).toContain('client_id is not a known client');
});

test('a client with keys must use them', async () => {
  const key = await newKey();
  const app = appAt('keyed', { token_endpoint_auth_method: 'private_key_jwt', jwks: { keys: [key.jwk] } });
  expect(failure(await signIn(app))).toEqual([401, 'invalid_client']);
  expect((await signIn(app, {}, await assertion(key, app.clientId, server.issuer))).status).toBe(200);
});

test('it can start with a pushed request, or on a device', async () => {
  const pusher = appAt('pusher');
  const { json: pushed } = await pusher.post('/par', pusher.authorization().params);
  const query = new URLSearchParams({ client_id: pusher.clientId, request_uri: pushed.request_uri });
  expect((await approve(stranger(), `authorize?${query}`)).left.searchParams.has('code')).toBe(true);

  const [device, browser] = [appAt('device', { grant_types: [DEVICE_CODE], scope: 'read' }), stranger()];
  const { json } = await device.post('/device_authorization', {});
  let page = await browser.visit(json.verification_uri_complete);
  for (let step = 0; step < 3 && !page.text.includes('name="decision"'); step++) {
    page = await browser.submit(page, page.text.includes('name="password"') ? ADA : {});
  }
  await browser.submit(page, { decision: 'allow' });
  expect((await device.post('/token', { grant_type: DEVICE_CODE, device_code: json.device_code })).json.scope).toBe(
    'read',
  );
});

test.each([
  ['names another client', { client_id: 'https://apps.test/other.json' }, {}, 'not its own URL'],
  ['holds a secret', { client_secret: 'known to all' }, {}, 'must hold no secret'],
  ['wants a secret', { token_endpoint_auth_method: 'client_secret_basic' }, {}, 'none or private_key_jwt'],
  ['has a pattern', { redirect_uris: ['https://app.example/*'] }, {}, 'must be one exact URI'],
  ['has another redirect URI', { redirect_uris: ['https://app.example/other'] }, {}, 'redirect_uri is not registered'],
  ['is large', { padding: 'x'.repeat(17_000) }, {}, 'larger than 16 KiB'],
  ['is a page', {}, { body: '<html>' }, 'not a JSON object'],
  ['nests deeply', { deep: JSON.parse('['.repeat(200) + ']'.repeat(200)) }, {}, 'nested more than 40 deep'],
  ['has 21 redirect URIs', { redirect_uris: [...Array(21).keys()].map((i) => `${REDIRECT_URI}/${i}`) }, {}, '20'],
  ['never ends', {}, { endless: true }, 'within 3 s'],
  ['has moved', {}, { status: 302, headers: { location: '/first.json' } }, 'status 302'],
])('a document that %s is refused on a page', async (name, fields, answer, words) => {
  const page = await open(appAt(name.replaceAll(' ', '-'), fields, answer).clientId);
  expect([page.status, page.left, page.words]).toEqual([400, undefined, expect.stringContaining(words)]);
});

test('a bad document is diagnosed and not cached', async () => {
  const { clientId } = appAt('mended', {}, { status: 500 });
  await open(clientId);
  expect((await admin.call('DiagnoseClient', { name: `clients/${clientId}` })).refusals).toMatchObject([
    { cause: expect.stringContaining('status 500') },
  ]);
  expect((await open(appAt('mended').clientId)).status).toBe(200);
});

test('nothing is fetched from an address that is not public, or by a URL that the draft rules out', async () => {
  const { connections } = host.seen;
  for (const id of [
    '127.0.0.1:PORT/a',
    'localhost:PORT/a',
    'inside.test:PORT/a',
    `apps.test:PORT/${'a'.repeat(200)}`,
    'apps.test:PORT/',
    'apps.test:PORT/a/../b',
    'apps.test:PORT/a#b',
    'me@apps.test:PORT/a',
  ]) {
    expect((await open(`https://${id.replace('PORT', host.port)}`)).status).toBe(400);
  }
  expect(host.seen.connections).toBe(connections);
  const { refusals } = await admin.call('DiagnoseClient', { name: `clients/https://inside.test:${host.port}/a` });
  expect(refusals).toMatchObject([{ sent: expect.stringContaining('is not at a public address') }]);
});

test('one URL is fetched 10 times a minute, whoever asks', async () => {
  const { clientId } = appAt('failing', {}, { status: 500 });
  const statuses = [];
  for (let i = 0; i < 11; i++) statuses.push((await open(clientId)).status);
  expect(statuses.slice(-2)).toEqual([400, 429]);
  expect(host.seen.paths.filter((path) => path === '/failing.json')).toHaveLength(10);
});

test('one address can cause 30 fetches a minute, and no event', async () => {
  const [browser, before] = [stranger('127.0.3.1'), host.seen.paths.length];
  const statuses = [];
  const visits = async () => {
    for (let i = 0; i < 31; i++) statuses.push((await open(appAt(`many-${i}`).clientId, browser)).status);
  };
  expect(await eventsOf(server, visits)).toEqual([]);
  expect([statuses.slice(-2), host.seen.paths.length - before]).toEqual([[200, 429], 30]);
});

test('after a restart with registration closed, clients in use follow their documents and outlast an outage', async () => {
  const [changed, down] = [appAt('changed'), appAt('down')];
  await signIn(changed);
  const { json } = await signIn(down);
  expect(await advertised()).toBe(true);
  server.configure(config('off'));
  await server.restart();
  expect(await advertised()).toBeUndefined();
  expect((await open(appAt('late').clientId)).words).toContain('client_id is not a known client');

  appAt('down', {}, { status: 503 });
  expect([(await down.refresh(json.refresh_token)).status, (await open(down.clientId)).status]).toEqual([200, 400]);

  const redirect_uri = 'https://app.example/moved';
  appAt('changed', { redirect_uris: [redirect_uri] });
  expect((await open(changed.clientId)).words).toContain('redirect_uri is not registered');
  expect(await eventsOf(server, () => signIn(changed, { redirect_uri }))).toContain('ClientUpdated');
});
