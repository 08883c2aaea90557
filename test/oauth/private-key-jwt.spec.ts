import { once } from 'node:events';
import { createServer } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import * as openid from 'openid-client';
import { client, deployment } from '../support/deployment.js';
import { Grantlog } from '../support/grantlog.js';
import { send } from '../support/http.js';
import { basic, discover } from '../support/oauth.js';
import { assertion, codeFlow, eventsOf, failure, newKey, now } from './support.js';

let server, key, second, published;
const keyServer = createServer((request, response) =>
  request.url === '/keys' ? response.end(JSON.stringify({ keys: published })) : response.writeHead(500).end(),
);
const token = (fields, headers = {}) =>
  send(`${server.url}/token`, { form: { grant_type: 'client_credentials', ...fields }, headers });

beforeAll(async () => {
  [key, second] = [await newKey(), await newKey()];
  await once(keyServer.listen(0, '127.0.0.1'), 'listening');
  const keysAt = `http://127.0.0.1:${keyServer.address().port}`;
  const signing = { client_secret: undefined, token_endpoint_auth_method: 'private_key_jwt' };
  const clients = [
    client('signer', 'backend', { ...signing, jwks: { keys: [second.jwk, key.jwk] } }),
    client('rotating', 'm2m', { ...signing, jwks_uri: `${keysAt}/keys` }),
    client('broken', 'm2m', { ...signing, jwks_uri: `${keysAt}/broken` }),
  ];
  server = await Grantlog.start({ config: deployment({ clients }) });
});
afterAll(() => keyServer.close());

test('openid-client authenticates by its key at every endpoint', async () => {
  const config = await discover(server, 'signer', openid.PrivateKeyJwt(key.privateKey));
  expect(config.serverMetadata().token_endpoint_auth_methods_supported).toContain('private_key_jwt');
  const { access_token } = await codeFlow(server, config, {}, { pushed: true });
  expect((await openid.tokenIntrospection(config, access_token)).active).toBe(true);
  await openid.tokenRevocation(config, access_token);
  expect((await openid.tokenIntrospection(config, access_token)).active).toBe(false);
  expect(await eventsOf(server, () => openid.clientCredentialsGrant(config))).toEqual([
    'ClientAssertionUsed',
    'MachineTokenIssued',
  ]);
});

test('a key that is not registered is refused, and appends nothing', async () => {
  const config = await discover(server, 'signer', openid.PrivateKeyJwt((await newKey()).privateKey));
  const refused = () =>
    expect(openid.clientCredentialsGrant(config)).rejects.toMatchObject({ error: 'invalid_client' });
  expect(await eventsOf(server, refused)).toEqual([]);
});

test('an assertion works once', async () => {
  const fields = await assertion(key, 'signer', server.issuer);
  const answers = await Promise.all([1, 2, 3, 4].map(() => token(fields)));
  expect(answers.map(({ status }) => status).sort()).toEqual([200, 401, 401, 401]);
});

test('the one audience is the issuer or its token endpoint', async () => {
  const status = async (aud) => (await token(await assertion(key, 'signer', aud))).status;
  const { issuer } = server;
  for (const aud of [issuer, [issuer], `${issuer}/token`]) expect(await status(aud)).toBe(200);
  for (const aud of [
    undefined,
    [],
    `${issuer}/`,
    `${issuer}/revoke`,
    'https://other.example',
    [issuer, 'https://other.example'],
  ]) {
    expect(await status(aud)).toBe(401);
  }
});

test.each([
  [{ exp: now() - 100 }, 'has expired'],
  [{ exp: undefined }, 'has no exp'],
  [{ exp: now() + 7200 }, 'must expire within an hour'],
  [{ nbf: now() + 1000 }, 'has a wrong nbf'],
  [{ iss: 'web' }, 'has a wrong iss'],
  [{ jti: undefined }, 'must have a jti'],
  [{ sub: 'web' }, 'client authentication failed'],
  [{ sub: undefined }, 'client authentication failed'],
])('an assertion with wrong claims is refused (%#)', async (claims, words) => {
  const { status, json } = await token(await assertion(key, 'signer', server.issuer, claims));
  expect([status, json]).toEqual([401, { error: 'invalid_client', error_description: expect.stringContaining(words) }]);
});

test('an assertion must be a signed JWT of the right type, and the only credential', async () => {
  const good = await assertion(key, 'signer', server.issuer);
  const unsigned = `${Buffer.from('{"alg":"none"}').toString('base64url')}.${good.client_assertion.split('.')[1]}.`;
  for (const change of [
    { client_assertion: unsigned },
    { client_assertion: 'x' },
    { client_assertion_type: 'saml' },
    { client_id: 'web' },
  ]) {
    expect(failure(await token({ ...good, ...change }))).toEqual([401, 'invalid_client']);
  }
  expect(failure(await token(good, { authorization: basic('web') }))).toEqual([400, 'invalid_request']);
  expect(failure(await token({ client_id: 'signer' }))).toEqual([401, 'invalid_client']);
});

test('a new key at the jwks_uri is picked up, and the one it replaced is dropped', async () => {
  const [old, next] = [await newKey('RS256', 'old'), await newKey('ES256', 'next')];
  const status = async (by) => (await token(await assertion(by, 'rotating', server.issuer))).status;
  published = [old.jwk];
  expect(await status(old)).toBe(200);
  published = [next.jwk];
  await sleep(2050);
  expect([await status(old), await status(next), await status(old)]).toEqual([200, 200, 401]);
});

test('a jwks_uri that fails is named as the cause', async () => {
  const { status, json } = await token(await assertion(key, 'broken', server.issuer));
  expect([status, json.error_description]).toEqual([401, expect.stringContaining('jwks_uri could not be read')]);
});
