import { generateKeyPairSync } from 'node:crypto';
import {
  createRemoteJWKSet,
  decodeJwt,
  decodeProtectedHeader,
  importJWK,
  exportJWK,
  jwtVerify,
  SignJWT,
  UnsecuredJWT,
} from 'jose';
import * as openid from 'openid-client';
import { Admin } from '../support/admin.js';
import { client, deployment, REDIRECT_URI } from '../support/deployment.js';
import { Grantlog } from '../support/grantlog.js';
import { encode, send } from '../support/http.js';
import { App, discover, isActive, userinfo } from '../support/oauth.js';
import { UserAgent } from '../support/user-agent.js';
import { ACCESS_TOKEN, approve, assertion, codeFlow, failure, newKey, now, proof, TOKEN_EXCHANGE } from './support.js';

let server, browser, key, rs256, namesakes, clients;

beforeAll(async () => {
  key = await newKey('PS256');
  rs256 = { ...key, alg: 'RS256', privateKey: await importJWK(await exportJWK(key.privateKey), 'RS256') };
  namesakes = [await newKey('ES256', 'shared'), await newKey('ES256', 'shared')];
  const jwks = { keys: [key, ...namesakes].map(({ jwk }) => jwk) };
  clients = [
    client('bank', 'backend', { client_secret: undefined, security_profile: 'fapi2', jwks }),
    client('spring', 'backend', {
      access_token_type: 'JWT',
      grant_types: ['authorization_code', 'refresh_token', 'client_credentials', TOKEN_EXCHANGE],
    }),
  ];
  server = await Grantlog.start({ config: deployment({ clients }) });
  browser = new UserAgent(server);
});

describe('security_profile fapi2', () => {
  const paramsOf = (fields = {}) => new App(server, 'bank').authorization(fields).params;
  const post = async (path, form, { by = key, aud = server.issuer, claims = {}, dpop = undefined } = {}) =>
    send(server.url + path, { form: { ...form, ...(await assertion(by, 'bank', aud, claims)) }, headers: { dpop } });
  const push = (fields = {}, options = {}) => post('/par', paramsOf(fields), options);
  const tokenProof = (by = key, claims = {}) => proof(by, `${server.issuer}/token`, claims);
  const machine = { grant_type: 'client_credentials' };

  test('openid-client signs in with PAR, PKCE, DPoP and its key, and its refresh token is not rotated', async () => {
    const config = await discover(server, 'bank', openid.PrivateKeyJwt(key.privateKey));
    const DPoP = openid.getDPoPHandle(config, key);
    const tokens = await codeFlow(
      server,
      config,
      { nonce: 'n'.repeat(64), state: 's'.repeat(1000) },
      { pushed: true, DPoP },
    );
    expect([tokens.token_type, decodeProtectedHeader(tokens.id_token).alg]).toEqual(['dpop', 'ES256']);
    const { sub } = tokens.claims();
    expect(await openid.fetchUserInfo(config, tokens.access_token, sub, { DPoP })).toMatchObject({ sub });
    const refreshed = await openid.refreshTokenGrant(config, tokens.refresh_token, undefined, { DPoP });
    expect(refreshed.refresh_token).toBe(tokens.refresh_token);

    const dpop = await proof(rs256, `${server.issuer}/userinfo`, { token: tokens.access_token });
    const headers = { authorization: `DPoP ${tokens.access_token}`, dpop };
    expect((await send(`${server.url}/userinfo`, { headers })).status).toBe(401);
    expect((await userinfo(server, tokens.access_token)).status).toBe(401);

    const withQuery = async (query) => {
      const dpop = await proof(key, `${server.issuer}/userinfo`, { token: tokens.access_token });
      return (await send(`${server.url}/userinfo?${encode(query)}`, { headers: { ...headers, dpop } })).status;
    };
    expect([await withQuery({}), await withQuery({ access_token: tokens.access_token })]).toEqual([200, 401]);
  });

  test('the audience of an assertion is the issuer, as a string', async () => {
    const { issuer } = server;
    for (const aud of [`${issuer}/par`, `${issuer}/token`, [issuer], [issuer, 'https://other.example']]) {
      expect(failure(await push({}, { aud }))).toEqual([401, 'invalid_client']);
    }
    expect((await push()).status).toBe(201);
  });

  test("two of a client's keys may share a kid, and either works, but no other key with it", async () => {
    for (const by of namesakes) expect((await push({}, { by })).status).toBe(201);
    expect(failure(await push({}, { by: await newKey('ES256', 'shared') }))).toEqual([401, 'invalid_client']);
  });

  test('a JWT may be dated 10 seconds ahead, and not over 60', async () => {
    for (const claim of ['iat', 'nbf']) {
      expect((await push({}, { claims: { [claim]: now() + 10 } })).status).toBe(201);
      expect(failure(await push({}, { claims: { [claim]: now() + 90 } }))).toEqual([401, 'invalid_client']);
      const dated = async (ahead) =>
        post('/token', machine, { dpop: await tokenProof(key, { [claim]: now() + ahead }) });
      expect([(await dated(10)).status, (await dated(90)).status]).toEqual([200, 400]);
    }
  });

  test('nothing is signed with RS256 or none', async () => {
    const claims = { ...paramsOf(), aud: server.issuer, nbf: now(), exp: now() + 300 };
    const object = (by, more = {}) =>
      new SignJWT({ ...claims, ...more }).setProtectedHeader({ alg: by.alg }).sign(by.privateKey);
    expect(failure(await push({}, { by: rs256 }))).toEqual([401, 'invalid_client']);
    expect(failure(await post('/token', machine, { dpop: await tokenProof(rs256) }))).toEqual([
      400,
      'invalid_dpop_proof',
    ]);
    for (const request of [
      await object(rs256),
      new UnsecuredJWT(claims).encode(),
      await object(key, { exp: now() + 4000 }),
      await object(key, { aud: null }),
    ]) {
      expect(failure(await post('/par', { request }))).toEqual([400, 'invalid_request_object']);
    }
    expect((await post('/par', { request: await object(key) })).status).toBe(201);
  });

  test('a request is pushed by the client itself, for a code, with S256 and a redirect_uri', async () => {
    const { left } = await browser.visit(new App(server, 'bank').authorization().url);
    expect(left.searchParams.get('error')).toBe('invalid_request');
    expect(failure(await send(`${server.url}/par`, { form: paramsOf() }))).toEqual([401, 'invalid_client']);
    expect(failure(await push({ response_type: 'code id_token' }))).toEqual([400, 'unsupported_response_type']);
    for (const fields of [
      { code_challenge: undefined, code_challenge_method: undefined },
      { code_challenge_method: 'plain' },
      { redirect_uri: undefined, scope: 'email' },
      { redirect_uri: 'https://other.example/' },
    ]) {
      expect(failure(await push(fields))).toEqual([400, 'invalid_request']);
    }
  });

  test('a code comes by a 303 with iss, lasts a minute, needs the DPoP key and works once', async () => {
    const { params, verifier } = new App(server, 'bank').authorization({ dpop_jkt: key.jkt });
    const { request_uri, expires_in } = (await post('/par', params)).json;
    expect(expires_in).toBe(300);
    const { left, status } = await approve(
      browser,
      `${server.issuer}/authorize?${encode({ client_id: 'bank', request_uri })}`,
    );
    expect([status, left.searchParams.get('iss')]).toEqual([303, server.issuer]);
    const issued = (await server.events()).findLast(({ type }) => type === 'CodeIssued');
    expect(issued.data.expiresAt).toBeLessThanOrEqual(Date.now() + 60_000);

    const code = left.searchParams.get('code');
    expect(code).toMatch(/\.[\w-]{43}$/);
    const form = { grant_type: 'authorization_code', code, code_verifier: verifier, redirect_uri: REDIRECT_URI };
    const redeem = async (by) => failure(await post('/token', form, { dpop: by && (await tokenProof(by)) }));
    expect(await redeem(undefined)).toEqual([400, 'invalid_dpop_proof']);
    expect(await redeem(await newKey())).toEqual([400, 'invalid_grant']);
    expect(await redeem(key)).toEqual([200, undefined]);
    expect(await redeem(key)).toEqual([400, 'invalid_grant']);
  });

  test('the admin API sets what the profile asks for, and refuses what contradicts it', async () => {
    const admin = await Admin.as(server);
    const wanted = { type: 'backend', securityProfile: 'fapi2', jwks: JSON.stringify({ keys: [key.jwk] }) };
    const made = (await admin.call('CreateClient', { clientId: 'made', client: wanted })).client;
    expect(made).toMatchObject({ tokenEndpointAuthMethod: 'private_key_jwt', dpopBoundAccessTokens: true });
    const update = (fields, path) =>
      admin.call('UpdateClient', { client: { name: made.name, ...fields }, updateMask: { paths: [path] } });
    expect((await update({}, 'id_token_signed_response_alg')).idTokenSignedResponseAlg).toBe('ES256');
    await expect(update({ requirePkce: false }, 'require_pkce')).rejects.toThrow('must be true under security_profile');

    const weak = generateKeyPairSync('rsa', { modulusLength: 1024 }).publicKey.export({ format: 'jwk' });
    for (const fields of [
      { type: 'spa' },
      { grantTypes: ['password'] },
      { redirectUris: ['http://bank.example/cb'] },
      { jwks: JSON.stringify({ keys: [weak] }) },
    ]) {
      const request = { clientId: 'refused', client: { ...wanted, ...fields } };
      expect(await admin.status('CreateClient', request)).toBe('INVALID_ARGUMENT');
    }
  });

  test('the password grant is refused', async () => {
    const form = { grant_type: 'password', username: 'ada@acme.example', password: 'any' };
    expect(failure(await post('/token', form, { dpop: await tokenProof() }))).toEqual([400, 'unauthorized_client']);
  });

  test('the authorization endpoint allows no other origin', async () => {
    const headers = { origin: new URL(REDIRECT_URI).origin };
    expect((await send(new App(server, 'spa').authorization().url, { headers })).headers).not.toHaveProperty(
      'access-control-allow-origin',
    );
  });
});

describe('access_token_type JWT', () => {
  let spring, tokens;
  beforeAll(async () => {
    spring = new App(server, 'spring');
    tokens = await spring.signIn({}, { browser });
  });
  const exchange = (subject_token) =>
    spring.post('/token', { grant_type: TOKEN_EXCHANGE, subject_token, subject_token_type: ACCESS_TOKEN });

  test('is the typ of its access tokens, which work as any other', async () => {
    const exchanged = (await exchange(tokens.access_token)).json.access_token;
    for (const token of [tokens.access_token, await spring.machineToken(), exchanged]) {
      expect([decodeProtectedHeader(token).typ, await isActive(server, token)]).toEqual(['JWT', true]);
    }
    expect((await userinfo(server, tokens.access_token)).status).toBe(200);
    expect(decodeProtectedHeader(await new App(server, 'billing').machineToken()).typ).toBe('at+jwt');
  });

  test('lets no ID token pass as an access token', async () => {
    expect(await isActive(server, tokens.id_token)).toBe(false);
    expect((await userinfo(server, tokens.id_token)).status).toBe(401);
    expect(failure(await exchange(tokens.id_token))).toEqual([400, 'invalid_request']);
  });

  test('lets no access token pass as an id_token_hint', async () => {
    const hinted = async (id_token_hint) =>
      (await browser.visit(spring.authorization({ id_token_hint }).url)).left.searchParams;
    expect((await hinted(tokens.id_token)).has('code')).toBe(true);
    expect((await hinted(tokens.access_token)).get('error_description')).toContain('is not an ID token');
    await send(`${server.url}/logout?${encode({ id_token_hint: tokens.access_token })}`);
    expect(await isActive(server, tokens.access_token)).toBe(true);
    expect((await hinted(undefined)).has('code')).toBe(true);
  });
});

test('a PS256 key is made once, when a client needs it, and signs its tokens', async () => {
  const algs = async () => (await send(`${server.url}/jwks`)).json.keys.map(({ alg }) => alg);
  expect(await algs()).toEqual(['RS256', 'ES256', 'EdDSA']);
  const ps256 = { access_token_signed_response_alg: 'PS256', id_token_signed_response_alg: 'PS256' };
  server.configure(deployment({ clients: [...clients, client('pss', 'backend', ps256)] }));
  await server.restart();

  const app = new App(server, 'pss');
  const [listed, ...machines] = await Promise.all([algs(), app.machineToken(), app.machineToken()]);
  expect(listed).toEqual(['RS256', 'ES256', 'EdDSA', 'PS256']);
  const { access_token, id_token } = await app.signIn({}, { browser });
  const keys = createRemoteJWKSet(new URL(`${server.url}/jwks`));
  for (const token of [...machines, access_token, id_token]) {
    expect((await jwtVerify(token, keys)).protectedHeader.alg).toBe('PS256');
  }
  expect((await userinfo(server, access_token)).json.sub).toBe(decodeJwt(id_token).sub);
  expect(await algs()).toEqual(listed);
});

test('the JWKS never repeats a kid, though it lists two keys of each algorithm during a rotation', async () => {
  const listed = async () => (await send(`${server.url}/jwks`)).json.keys;
  const [before, admin] = [await listed(), await Admin.as(server)];
  await Promise.all([1, 2].map(() => admin.call('RotateSigningKeys')));
  const kids = (await listed()).map(({ kid }) => kid);
  expect(kids).toEqual(Array(2 * before.length).fill(expect.any(String)));
  expect(kids).toEqual([...new Set(kids)]);
});
