import { decodeJwt } from 'jose';
import * as openid from 'openid-client';
import { client, deployment } from '../support/deployment.js';
import { Grantlog } from '../support/grantlog.js';
import { send } from '../support/http.js';
import { App, discover, isActive } from '../support/oauth.js';
import { ACCESS_TOKEN, API, failure, FILES, newKey, TOKEN_EXCHANGE } from './support.js';

let server, front, subject;
const as = {};
const exchange = (id, subject_token, fields = {}, options = {}) =>
  openid.genericGrantRequest(
    as[id],
    TOKEN_EXCHANGE,
    { subject_token, subject_token_type: ACCESS_TOKEN, ...fields },
    options,
  );
const exchanged = async (...args) => (await exchange(...args)).access_token;
const refused = (promise, error, words = '') =>
  expect(promise).rejects.toMatchObject({ error, error_description: expect.stringContaining(words) });
const actor = (actor_token) => ({ actor_token, actor_token_type: ACCESS_TOKEN });
const machineToken = (id, fields = {}) => new App(server, id).machineToken(fields);
const signIn = (fields = {}) =>
  front.signIn({ tenant_name: 'acme', scope: 'openid read write', resource: [API, FILES], ...fields });

beforeAll(async () => {
  const exchanging = { grant_types: ['client_credentials', TOKEN_EXCHANGE], resources: [API, FILES] };
  const clients = [
    client('front', 'backend', { resources: [API, FILES], access_token_lifetime: 600 }),
    client('gateway', 'm2m', { ...exchanging, access_token_lifetime: 3600, roles: ['grantlog:admin'] }),
    client('reader', 'm2m', { ...exchanging, scope: 'read', resources: [FILES], access_token_lifetime: 300 }),
    client('of-acme', 'm2m', { ...exchanging, tenant: 'acme' }),
    client('of-globex', 'm2m', { ...exchanging, tenant: 'globex' }),
  ];
  server = await Grantlog.start({ config: deployment({ clients, tenants: [{ id: 'globex', name: 'Globex' }] }) });
  for (const id of ['gateway', 'reader', 'of-acme', 'of-globex', 'billing']) as[id] = await discover(server, id);
  front = new App(server, 'front');
  subject = (await signIn()).access_token;
});

test("a person's token is exchanged for a narrower one, as an event of the same grant", async () => {
  expect(as.gateway.serverMetadata().grant_types_supported).toContain(TOKEN_EXCHANGE);
  const response = await exchange('gateway', subject, { scope: 'read', audience: FILES });
  expect(response).toMatchObject({ issued_token_type: ACCESS_TOKEN, token_type: 'bearer', scope: 'read' });
  expect([response.refresh_token, response.id_token]).toEqual([undefined, undefined]);
  const { sub, exp, jti, auth_time } = decodeJwt(subject);
  expect(await front.introspect(response.access_token)).toMatchObject({
    sub,
    exp,
    auth_time,
    aud: FILES,
    client_id: 'gateway',
    tnt_id: 'acme',
    roles: ['editor'],
    act: { sub: 'gateway' },
  });
  const [redeemed, last] = (await server.events()).slice(-2);
  expect(last).toMatchObject({
    type: 'TokenExchanged',
    stream: redeemed.stream,
    data: { accessToken: { parent: jti } },
  });
});

test('with nothing asked for, the token has what both the subject token and the client have', async () => {
  const { scope, aud, exp, iat } = decodeJwt(await exchanged('reader', subject));
  expect([scope, aud, exp - iat]).toEqual(['read', FILES, 300]);
});

test("a machine's token keeps its subject, and gains none of the exchanging client's rights", async () => {
  const token = await exchanged('of-acme', await exchanged('gateway', await machineToken('of-acme')));
  for (const each of [token, await exchanged('gateway', token)]) {
    expect(decodeJwt(each)).toMatchObject({ sub: 'of-acme', tnt_id: 'acme' });
    expect(decodeJwt(each).roles).toBeUndefined();
    const { json } = await send(`${server.url}/token`, { headers: { authorization: `Bearer ${each}` } });
    expect(json.target).toEqual({ kind: 'client', id: 'of-acme', permissions: [] });
  }
});

test('only a client with the grant type may exchange', () =>
  refused(exchange('billing', subject), 'unauthorized_client'));

test('the scope and audience are never wider than the subject token or the client allows', async () => {
  const narrow = await exchanged('gateway', subject, { scope: 'read', resource: API });
  await refused(exchange('gateway', narrow, { scope: 'read write' }), 'invalid_scope');
  await refused(exchange('reader', subject, { scope: 'write' }), 'invalid_scope');
  await refused(exchange('gateway', narrow, { resource: FILES }), 'invalid_target');
  await refused(exchange('gateway', narrow, { audience: FILES }), 'invalid_target');
  await refused(exchange('reader', subject, { resource: API }), 'invalid_target');
  await refused(exchange('reader', narrow), 'invalid_target');
  await refused(exchange('gateway', await machineToken('billing'), { resource: API }), 'invalid_target');
});

test("a tenant's client exchanges only that tenant's tokens", async () => {
  expect(decodeJwt(await exchanged('of-acme', subject)).tnt_id).toBe('acme');
  await refused(exchange('of-globex', subject), 'invalid_request');
  await refused(exchange('of-acme', await machineToken('billing')), 'invalid_request');
});

test('a bound token is exchanged only with its key, and stays bound', async () => {
  const [key, other] = [await newKey(), await newKey()];
  const by = (pair) => ({ DPoP: openid.getDPoPHandle(as.gateway, pair) });
  const bound = await exchanged('gateway', subject, {}, by(key));
  await refused(exchange('gateway', bound), 'invalid_request', 'needs a DPoP proof');
  await refused(exchange('gateway', bound, {}, by(other)), 'invalid_request', 'needs a DPoP proof');
  expect(decodeJwt(await exchanged('gateway', bound, {}, by(key))).cnf).toEqual({ jkt: key.jkt });
});

test('act nests with the latest actor outermost, and a chain ends at five exchanges', async () => {
  const first = await exchanged('gateway', subject, actor(await machineToken('gateway')));
  let token = await exchanged('reader', first, actor(await machineToken('reader')));
  for (let depth = 3; depth <= 5; depth++) token = await exchanged('reader', token);
  expect(decodeJwt(token).act).toEqual({ sub: 'reader', act: { sub: 'gateway' } });
  await refused(exchange('reader', token), 'invalid_request', 'a chain of 5 exchanges');
});

test("an actor token must be the client's own, active, and not from an exchange", async () => {
  await refused(exchange('gateway', subject, actor(await machineToken('reader'))), 'invalid_request', 'another client');
  await refused(
    exchange('gateway', subject, actor(await exchanged('gateway', subject))),
    'invalid_request',
    'from an exchange',
  );
  const revoked = await machineToken('gateway');
  await openid.tokenRevocation(as.gateway, revoked);
  await refused(exchange('gateway', subject, actor(revoked)), 'invalid_request', 'actor_token is not an active');
});

test('revoking a token ends those exchanged for it, and not the one it came from', async () => {
  for (const root of [subject, await machineToken('billing')]) {
    const child = await exchanged('gateway', root);
    const grandchild = await exchanged('reader', child);
    await openid.tokenRevocation(as.gateway, child);
    expect(await Promise.all([root, child, grandchild].map((token) => isActive(server, token)))).toEqual([
      true,
      false,
      false,
    ]);
    await refused(exchange('reader', grandchild), 'invalid_request', 'subject_token is not an active');
  }
});

test('revoking the grant ends the tokens exchanged under it', async () => {
  const { access_token, refresh_token } = await signIn();
  const child = await exchanged('gateway', access_token);
  await front.revoke(refresh_token);
  expect(await isActive(server, child)).toBe(false);
});

test('only an access token is taken or given, and each token comes with its type', async () => {
  const { id_token, refresh_token } = await signIn();
  for (const fields of [
    { subject_token: id_token },
    { subject_token: refresh_token },
    { subject_token: undefined },
    { subject_token_type: undefined },
    { subject_token_type: 'urn:ietf:params:oauth:token-type:id_token' },
    { requested_token_type: 'urn:ietf:params:oauth:token-type:refresh_token' },
    { actor_token: await machineToken('gateway') },
    { actor_token_type: ACCESS_TOKEN },
  ]) {
    const form = { grant_type: TOKEN_EXCHANGE, subject_token: subject, subject_token_type: ACCESS_TOKEN, ...fields };
    expect(failure(await new App(server, 'gateway').post('/token', form))).toEqual([400, 'invalid_request']);
  }
});
