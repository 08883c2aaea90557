import { setTimeout as sleep } from 'node:timers/promises';
import { createLocalJWKSet, decodeJwt, generateKeyPair, jwtVerify, SignJWT } from 'jose';
import * as openid from 'openid-client';
import { client, deployment, secretOf } from '../support/deployment.js';
import { Grantlog } from '../support/grantlog.js';
import { send } from '../support/http.js';
import { App, basic, discover, isActive, userinfo } from '../support/oauth.js';
import { UserAgent } from '../support/user-agent.js';

const ODD_SECRET = 'a/b c+d=e?&%:';
let server, web, spa, billing, browser;

beforeAll(async () => {
  const clients = [
    client('odd', 'm2m', { client_secret: ODD_SECRET }),
    client('eddsa', 'm2m', { access_token_signed_response_alg: 'EdDSA', access_token_lifetime: 120 }),
    client('brief', 'backend', { access_token_lifetime: 1, refresh_token_lifetime: 1 }),
    client('post-only', 'm2m', { token_endpoint_auth_method: 'client_secret_post' }),
    client('other-spa', 'spa'),
  ];
  server = await Grantlog.start({ config: deployment({ clients }) });
  [web, spa, billing] = ['web', 'spa', 'billing'].map((id) => new App(server, id));
  browser = new UserAgent(server);
});

const token = (options) => send(`${server.url}/token`, options);
const errorOf = ({ status, json }) => [status, json.error];
const times = (count, call) => Promise.all(Array.from({ length: count }, call));
const machine = { grant_type: 'client_credentials' };

describe('client authentication', () => {
  test.each([
    ['client_secret_basic', openid.ClientSecretBasic],
    ['client_secret_post', openid.ClientSecretPost],
  ])('%s takes a secret full of reserved characters', async (_name, method) => {
    const tokens = await openid.clientCredentialsGrant(await discover(server, 'odd', method(ODD_SECRET)));
    expect(tokens).toMatchObject({ token_type: 'bearer', scope: 'read write', expires_in: 900 });
  });

  test('Basic that was not form-encoded works too', async () => {
    expect(
      (await token({ form: machine, headers: { authorization: `Basic ${btoa(`odd:${ODD_SECRET}`)}` } })).status,
    ).toBe(200);
  });

  test.each([
    ['a wrong secret', basic('billing', 'wrong')],
    ["another client's secret", basic('billing', secretOf('web'))],
    ['an unknown client', basic('nobody')],
    ['no secret', basic('billing', '')],
    ['a secret for a public client', basic('spa')],
    ['a method the client is not registered for', basic('post-only')],
    ['a broken escape', `Basic ${btoa('billing:%zz')}`],
    ['no colon', `Basic ${btoa('billing')}`],
    ['no base64', 'Basic !!!'],
    ['another scheme', 'Bearer abc'],
  ])('%s gets 401 with a challenge', async (_name, authorization) => {
    const answer = await token({ form: machine, headers: { authorization } });
    expect(errorOf(answer)).toEqual([401, 'invalid_client']);
    expect(answer.headers['www-authenticate']).toMatch(/^Basic realm=/);
  });

  test('an empty client_secret counts as absent', async () => {
    expect((await spa.redeem({ ...(await spa.code({}, { browser })), client_secret: '' })).status).toBe(200);
    expect((await billing.post('/token', { ...machine, client_secret: '' })).status).toBe(200);
    expect(errorOf(await token({ form: { ...machine, client_id: 'billing', client_secret: '' } }))).toEqual([
      401,
      'invalid_client',
    ]);
  });

  test('credentials in the query are not read', async () => {
    const answer = await send(`${server.url}/token?client_id=billing&client_secret=${secretOf('billing')}`, {
      form: machine,
    });
    expect(errorOf(answer)).toEqual([401, 'invalid_client']);
  });
});

describe('a bad token request gets its OAuth error', () => {
  test.each([
    ['billing', {}, 'invalid_request'],
    ['billing', { grant_type: 'implicit' }, 'unsupported_grant_type'],
    ['billing', { grant_type: 'constructor' }, 'unsupported_grant_type'],
    ['billing', { grant_type: ['client_credentials', 'client_credentials'] }, 'invalid_request'],
    ['billing', { ...machine, client_secret: secretOf('billing') }, 'invalid_request'],
    ['billing', { ...machine, client_id: 'web' }, 'invalid_request'],
    ['billing', { ...machine, scope: 'read grantlog:admin' }, 'invalid_scope'],
    ['billing', { ...machine, scope: 'é"\n' }, 'invalid_scope'],
    ['web', { ...machine, scope: 'openid' }, 'invalid_scope'],
    ['spa', machine, 'unauthorized_client'],
    ['web', { grant_type: 'password', username: 'a@b', password: 'c' }, 'unauthorized_client'],
    ['billing', { grant_type: 'refresh_token', refresh_token: 'x' }, 'unauthorized_client'],
    ['web', { grant_type: 'refresh_token' }, 'invalid_request'],
    ['web', { grant_type: 'refresh_token', refresh_token: 'a.1.b' }, 'invalid_grant'],
    ['web', { grant_type: 'authorization_code' }, 'invalid_request'],
    ['web', { grant_type: 'authorization_code', code: '..', code_verifier: 'v'.repeat(43) }, 'invalid_grant'],
  ])('%s %j', async (clientId, form, error) => {
    const answer = await new App(server, clientId).post('/token', form);
    expect(errorOf(answer)).toEqual([400, error]);
    expect(answer.json.error_description).toMatch(/^[\x20\x21\x23-\x5b\x5d-\x7e]+$/);
    expect(answer.headers['cache-control']).toBe('no-store');
  });

  test.each([
    ['JSON', { json: machine }, 400],
    ['a malformed content type', { body: 'a=b', headers: { 'content-type': ';' } }, 415],
    ['a body past the limit', { form: { a: 'x'.repeat(70_000) } }, 413],
    ['too many parameters', { form: { a: Array(101).fill('b') } }, 400],
  ])('%s', async (_name, options, status) => {
    expect(errorOf(await token(options))).toEqual([status, 'invalid_request']);
  });
});

describe('access tokens', () => {
  test.each([
    ['web', 'RS256', 900],
    ['billing', 'ES256', 900],
    ['eddsa', 'EdDSA', 120],
  ])('of %s follow RFC 9068, signed %s', async (clientId, alg, lifetime) => {
    const answer = await new App(server, clientId).post('/token', { ...machine, scope: 'read' });
    expect(answer.json).toEqual({
      access_token: expect.any(String),
      token_type: 'Bearer',
      expires_in: lifetime,
      scope: 'read',
    });
    expect(answer.headers).toMatchObject({ 'cache-control': 'no-store', pragma: 'no-cache' });
    const keys = createLocalJWKSet((await send(`${server.url}/jwks`)).json);
    const { payload, protectedHeader } = await jwtVerify(answer.json.access_token, keys);
    expect(protectedHeader).toEqual({ alg, typ: 'at+jwt', kid: expect.any(String) });
    const { iat, jti } = payload;
    expect(payload).toEqual({
      iss: server.issuer,
      aud: server.issuer,
      sub: clientId,
      client_id: clientId,
      scope: 'read',
      iat,
      exp: iat + lifetime,
      jti,
    });
  });

  test('64 at once for one client are all issued, in shared appends that leave its own stream alone', async () => {
    const before = (await server.events()).length;
    const ids = (await times(64, () => billing.machineToken())).map((jwt) => decodeJwt(jwt).jti);
    const written = (await server.events()).slice(before);
    expect(new Set(ids).size).toBe(64);
    expect(written.map(({ data }) => data.accessToken.jti).sort()).toEqual(ids.sort());
    expect(written.filter(({ stream }) => !stream.startsWith('issuance-'))).toEqual([]);
  });

  test('and refresh tokens run out', async () => {
    const brief = new App(server, 'brief');
    const tokens = await brief.signIn({}, { browser });
    await sleep(1100);
    expect(await isActive(server, tokens.access_token)).toBe(false);
    expect((await userinfo(server, tokens.access_token)).status).toBe(401);
    expect((await brief.refresh(tokens.refresh_token)).json).toEqual({
      error: 'invalid_grant',
      error_description: 'the refresh token has expired',
    });
  });
});

describe('a code', () => {
  test('redeemed eight times in parallel gets exactly one answer', async () => {
    const code = await spa.code({}, { browser });
    const statuses = (await times(8, () => spa.redeem(code))).map(({ status }) => status);
    expect(statuses.sort()).toEqual([200, 400, 400, 400, 400, 400, 400, 400]);
  });

  test('used again ends the tokens it gave', async () => {
    const code = await web.code({}, { browser });
    const { access_token, refresh_token } = (await web.redeem(code)).json;
    expect(errorOf(await web.redeem(code))).toEqual([400, 'invalid_grant']);
    expect(await isActive(server, access_token)).toBe(false);
    expect(errorOf(await web.refresh(refresh_token))).toEqual([400, 'invalid_grant']);
  });

  test('is not spent by a request with a wrong verifier, redirect URI or client', async () => {
    const code = await spa.code({}, { browser });
    for (const wrong of [
      { code_verifier: 'v'.repeat(43) },
      { code_verifier: undefined },
      { code_verifier: 'short' },
      { redirect_uri: 'https://app.example/other' },
    ]) {
      expect(errorOf(await spa.redeem({ ...code, ...wrong }))).toEqual([400, 'invalid_grant']);
    }
    expect(errorOf(await web.redeem(code))).toEqual([400, 'invalid_grant']);
    expect(errorOf(await spa.refresh(code.code))).toEqual([400, 'invalid_grant']);
    expect((await spa.redeem(code)).status).toBe(200);
  });

  test('needs a verifier of 43 characters or more, even if a shorter one fits its challenge', async () => {
    const code_verifier = 'v'.repeat(42);
    const code = await spa.code(
      { code_challenge: await openid.calculatePKCECodeChallenge(code_verifier) },
      { browser },
    );
    expect(errorOf(await spa.redeem({ ...code, code_verifier }))).toEqual([400, 'invalid_grant']);
  });
});

describe('refresh', () => {
  test('eight in parallel, and a retry, all get the same successor', async () => {
    const { refresh_token } = await spa.signIn({}, { browser });
    const answers = [...(await times(8, () => spa.refresh(refresh_token))), await spa.refresh(refresh_token)];
    expect(answers.map(({ status }) => status)).toEqual(Array(9).fill(200));
    const successors = [...new Set(answers.map(({ json }) => json.refresh_token))];
    expect(successors).toEqual([expect.not.stringContaining(refresh_token)]);
    expect((await spa.refresh(successors[0])).status).toBe(200);
  });

  test('the first token after the second was used ends the grant, and is recorded', async () => {
    const first = await spa.signIn({}, { browser });
    const second = (await spa.refresh(first.refresh_token)).json;
    const third = (await spa.refresh(second.refresh_token)).json;
    expect(errorOf(await spa.refresh(first.refresh_token))).toEqual([400, 'invalid_grant']);
    expect(errorOf(await spa.refresh(third.refresh_token))).toEqual([400, 'invalid_grant']);
    expect(await isActive(server, third.access_token)).toBe(false);
    expect((await server.events()).at(-1)).toMatchObject({
      type: 'GrantRevoked',
      data: { reason: 'refresh_token_reuse' },
    });
  });

  test("an edited token, or another client's, is refused and harms nothing", async () => {
    const { refresh_token } = await spa.signIn({}, { browser });
    expect(errorOf(await spa.refresh(refresh_token.replace('.0.', '.1.')))).toEqual([400, 'invalid_grant']);
    expect(errorOf(await new App(server, 'other-spa').refresh(refresh_token))).toEqual([400, 'invalid_grant']);
    expect((await spa.refresh(refresh_token)).status).toBe(200);
  });

  test('can narrow the scope for one token, and never widen it', async () => {
    const first = await spa.signIn({ scope: 'openid email read' }, { browser });
    const narrow = (await spa.refresh(first.refresh_token, { scope: 'openid email' })).json;
    expect([narrow.scope, decodeJwt(narrow.access_token).scope]).toEqual(['openid email', 'openid email']);
    expect(errorOf(await spa.refresh(narrow.refresh_token, { scope: 'openid write' }))).toEqual([400, 'invalid_scope']);
    expect((await spa.refresh(narrow.refresh_token)).json.scope).toBe('openid email read');
  });

  test('a backend keeps its token, and gets an ID token of the same sign-in with no nonce', async () => {
    const first = await web.signIn({ scope: 'openid offline_access', nonce: 'once' }, { browser });
    const next = (await web.refresh(first.refresh_token)).json;
    expect(next.refresh_token).toBe(first.refresh_token);
    const { sub, sid, auth_time } = decodeJwt(first.id_token);
    expect(decodeJwt(next.id_token)).toMatchObject({ sub, sid, auth_time });
    expect(decodeJwt(next.id_token)).not.toHaveProperty('nonce');
  });
});

describe('revocation', () => {
  test("a public client revokes its own tokens, and not another client's", async () => {
    const [own, theirs] = [await spa.signIn({}, { browser }), await web.signIn({}, { browser })];
    for (const each of [own.refresh_token, theirs.refresh_token, theirs.access_token, 'unknown']) {
      expect(await spa.revoke(each)).toMatchObject({ status: 200, text: '' });
    }
    expect([await isActive(server, own.access_token), await isActive(server, theirs.access_token)]).toEqual([
      false,
      true,
    ]);
    expect([(await spa.refresh(own.refresh_token)).status, (await web.refresh(theirs.refresh_token)).status]).toEqual([
      400, 200,
    ]);
  });

  test('a machine token goes alone, whatever the hint, and twice is recorded once', async () => {
    const [one, other] = [await billing.machineToken(), await billing.machineToken()];
    await billing.post('/revoke', { token: one, token_type_hint: 'refresh_token' });
    const events = await server.events();
    await billing.revoke(one);
    expect([await isActive(server, one), await isActive(server, other)]).toEqual([false, true]);
    expect(await server.events()).toEqual(events);
  });

  test('needs a token and the right credentials', async () => {
    expect(errorOf(await billing.post('/revoke', {}))).toEqual([400, 'invalid_request']);
    expect(errorOf(await new App(server, 'billing', 'wrong').revoke('x'))).toEqual([401, 'invalid_client']);
  });
});

describe('introspection', () => {
  test('describes an access token to any API and a refresh token to its own client, and appends nothing', async () => {
    const tokens = await web.signIn({ scope: 'openid read' }, { browser });
    const events = await server.events();
    expect(await billing.introspect(tokens.access_token)).toEqual({
      active: true,
      token_type: 'Bearer',
      ...decodeJwt(tokens.access_token),
    });
    expect(await web.introspect(tokens.refresh_token)).toMatchObject({
      active: true,
      client_id: 'web',
      scope: 'openid read',
    });
    expect(await billing.introspect(tokens.refresh_token)).toEqual({ active: false });
    await userinfo(server, tokens.access_token);
    expect(await server.events()).toEqual(events);
  });

  test('says no more than "not active" of anything that is not a token of this server', async () => {
    const { access_token, id_token } = await web.signIn({}, { browser });
    const [header, payload, signature] = access_token.split('.');
    const encode = (value) => Buffer.from(JSON.stringify(value)).toString('base64url');
    const forged = await new SignJWT(decodeJwt(access_token))
      .setProtectedHeader(JSON.parse(Buffer.from(header, 'base64url').toString()))
      .sign((await generateKeyPair('RS256')).privateKey);
    const widened = [header, encode({ ...decodeJwt(access_token), scope: 'grantlog:admin' }), signature].join('.');
    const unsigned = [encode({ alg: 'none', typ: 'at+jwt' }), payload, ''].join('.');
    expect(await isActive(server, access_token)).toBe(true);
    for (const each of ['unknown', '..', id_token, forged, widened, unsigned, `${access_token}=`]) {
      expect(await billing.post('/introspect', { token: each })).toMatchObject({
        status: 200,
        text: '{"active":false}',
      });
    }
  });

  test('is closed to public clients and strangers', async () => {
    expect(errorOf(await spa.post('/introspect', { token: 'x' }))).toEqual([401, 'invalid_client']);
    expect(errorOf(await send(`${server.url}/introspect`, { form: { token: 'x' } }))).toEqual([401, 'invalid_client']);
  });
});

describe('userinfo', () => {
  test('takes the token in the header or the form, and never in the query or both', async () => {
    const { access_token } = await web.signIn({}, { browser });
    const [url, headers] = [`${server.url}/userinfo`, { authorization: `bearer ${access_token}` }];
    expect((await send(url, { method: 'POST', headers })).status).toBe(200);
    expect((await send(url, { form: { access_token } })).status).toBe(200);
    for (const options of [{}, { headers }]) {
      expect(errorOf(await send(`${url}?access_token=${access_token}`, options))).toEqual([401, 'invalid_token']);
    }
    expect(errorOf(await send(url, { form: { access_token }, headers }))).toEqual([400, 'invalid_request']);
  });

  test('challenges with an error only where a token came', async () => {
    expect((await send(`${server.url}/userinfo`)).headers['www-authenticate']).toMatch(
      /^Bearer realm="grantlog"(?!.*error=)/,
    );
    expect((await userinfo(server, 'x')).headers['www-authenticate']).toContain('error="invalid_token"');
    expect((await userinfo(server, await billing.machineToken())).status).toBe(403);
  });
});

describe('CORS', () => {
  const from = (origin) => ({ headers: { origin } });

  test("a failing request from a client's origin can be read there, and not elsewhere", async () => {
    const own = await spa.post(
      '/token',
      { grant_type: 'refresh_token', refresh_token: 'x' },
      from('https://app.example'),
    );
    expect([own.status, own.headers['access-control-allow-origin']]).toEqual([400, 'https://app.example']);
    expect(own.headers['access-control-allow-credentials']).toBeUndefined();
    const foreign = await spa.post('/token', {}, from('https://evil.example'));
    expect(foreign.headers['access-control-allow-origin']).toBeUndefined();
  });

  test('userinfo answers a preflight, discovery is open to all, and /authorize to none', async () => {
    const headers = {
      origin: 'https://app.example',
      'access-control-request-method': 'GET',
      'access-control-request-headers': 'authorization',
    };
    expect(await send(`${server.url}/userinfo`, { method: 'OPTIONS', headers })).toMatchObject({
      status: 204,
      headers: {
        'access-control-allow-origin': 'https://app.example',
        'access-control-allow-headers': 'authorization',
      },
    });
    expect((await send(`${server.url}/jwks`, from('https://any.example'))).headers['access-control-allow-origin']).toBe(
      '*',
    );
    expect((await send(web.authorization().url, from('https://app.example'))).headers).not.toHaveProperty(
      'access-control-allow-origin',
    );
  });
});
