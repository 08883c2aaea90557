// Each limit of size and nesting in docs/limits.md, at the limit and just past it.
import { randomUUID } from 'node:crypto';
import { setStage } from '../frozen/stage.js';
import { ACCESS_TOKEN, API, assertion, proof, TOKEN_EXCHANGE } from '../oauth/support.js';
import { Admin } from '../support/admin.js';
import { ADA, client, REDIRECT_URI } from '../support/deployment.js';
import { encode, send } from '../support/http.js';
import { App, basic } from '../support/oauth.js';
import { expectReady, nextSource, smallServer } from './support/server.js';
import { many, nested, padded, text, uri } from './support/sizes.js';

const ACME = 'tenants/acme';
const ADA_NAME = `${ACME}/users/${ADA.email}`;
const RESOURCES = many(11, (i) => `https://api-${i}.example`);
let server, admin: Admin, key, provider;

beforeAll(async () => {
  const clients = [client('wide', 'm2m', { resources: RESOURCES })];
  ({ server, admin, key, provider } = await setStage(await smallServer(), { clients }));
});
afterEach(() => expectReady(server));

// An attempt gives TAKEN, or the words of its refusal.
const TAKEN = 'taken';

function outcome({ status, text: body, headers }) {
  const error = headers.location && new URL(headers.location).searchParams.get('error_description');
  return error ?? (status < 400 ? TAKEN : `${status} ${body}`);
}

async function rpc(name: string, request: object) {
  const { status, message } = await admin.refusal(name, request);
  return status === 'OK' ? TAKEN : `${status} ${message}`;
}

function tryLimits(rows) {
  test.each(rows)(
    '%s: %d',
    async (_what, limit, attempt, refusal = new RegExp(`\\b(${limit}|${limit.toLocaleString('en')})\\b`)) => {
      expect(await attempt(limit)).toBe(TAKEN);
      const past = await attempt(limit + 1);
      expect(past).toMatch(refusal);
      expect(past).not.toMatch(/^(5\d\d|INTERNAL|UNAVAILABLE)/);
    },
  );
}

describe('HTTP', () => {
  const post = async (id, path, form, options = {}) =>
    outcome(await new App(server, id).post(path, form, { from: nextSource(), ...options }));
  const token = (form, options = {}) => post('wide', '/token', { grant_type: 'client_credentials', ...form }, options);
  const authorize = async (fields) =>
    outcome(await send(new App(server, 'web').authorization({ tenant_name: 'acme', ...fields }).url));
  const register = async (json) =>
    outcome(
      await send(`${server.url}/register`, { json: { redirect_uris: [REDIRECT_URI], ...json }, from: nextSource() }),
    );
  const dpop = async (claims) => token({}, { headers: { dpop: await proof(key, `${server.issuer}/token`, claims) } });
  const formOf = (length, fields) => ({ ...fields, pad: text(length - encode({ ...fields, pad: '' }).length) });

  async function exchanges(count) {
    const gateway = new App(server, 'gateway');
    let answer = { json: { access_token: await gateway.machineToken({ resource: API }) } };
    for (let i = 0; i < count; i++) {
      const form = { subject_token: answer.json.access_token, subject_token_type: ACCESS_TOKEN };
      answer = await gateway.post('/token', { grant_type: TOKEN_EXCHANGE, ...form });
    }
    return outcome(answer);
  }

  tryLimits([
    ['bytes in a body', 65_536, (n) => token(formOf(n, { grant_type: 'client_credentials' })), /^413/],
    ['parameters', 100, (n) => token(Object.fromEntries(many(n - 1, (i) => [`p${i}`, 'x'])))],
    ['characters in scope', 4000, (n) => token({ scope: 'read'.padEnd(n) })],
    ['resources', 10, (n) => token({ resource: RESOURCES.slice(0, n) })],
    ['characters in state', 4000, (n) => authorize({ state: text(n) })],
    ['characters in nonce', 1000, (n) => authorize({ nonce: text(n) })],
    ['characters in login_hint', 320, (n) => authorize({ login_hint: text(n) })],
    [
      'characters in a pushed request',
      16_000,
      (n) => post('web', '/par', formOf(n, new App(server, 'web').authorization({ tenant_name: 'acme' }).params)),
    ],
    ["characters in a DPoP proof's jti", 256, (n) => dpop({ jti: text(n) })],
    [
      "characters in an assertion's jti",
      256,
      async (n) =>
        outcome(
          await send(`${server.url}/token`, {
            form: {
              grant_type: 'client_credentials',
              ...(await assertion(key, 'signer', server.issuer, { jti: text(n) })),
            },
          }),
        ),
      /jti/,
    ],
    ['exchanges in a chain', 5, exchanges],
    [
      'URIs of a self-registered client',
      20,
      (n) => register({ redirect_uris: many(n, (i) => `${REDIRECT_URI}/${i}`) }),
    ],
    ['characters in its name', 100, (n) => register({ client_name: text(n) })],
    ['its contacts', 10, (n) => register({ contacts: many(n, (i) => `${i}@app.example`) })],
  ]);

  // The lengths of these two cannot be set to the byte.
  test('a request line and headers of 32 KiB', async () => {
    // The refusal ends its connection, so no other request may share it.
    const ask = async (n) =>
      (await send(`${server.url}/jwks`, { headers: { 'x-pad': text(n) }, from: nextSource() })).status;
    expect([await ask(32_600), await ask(32_768)]).toEqual([200, 431]);
  });

  test('a DPoP proof of 8,000 characters', async () => {
    const spare = 8000 - (await proof(key, `${server.issuer}/token`, { pad: '' })).length;
    const pad = Math.floor((spare * 3) / 4);
    expect(await dpop({ pad: text(pad - 1) })).toBe(TAKEN);
    expect(await dpop({ pad: text(pad + 2) })).toMatch(/^400.*invalid_dpop_proof/);
  });

  test.each(['/register', '/auth/register', '/auth/authenticate'])(
    'JSON nested as deep as a body allows is refused at %s',
    async (path) => {
      const body = `{"redirect_uris":${'['.repeat(32_000)}${']'.repeat(32_000)}}`;
      const headers = {
        'content-type': 'application/json',
        authorization: path === '/register' ? undefined : basic('web'),
      };
      expect((await send(server.url + path, { body, headers })).status).toBe(400);
    },
  );
});

describe('the admin API', () => {
  const contents = (json: string) => rpc('ApplyDeployment', { contents: json, validateOnly: true });
  const subject = (json: string) => rpc('CheckAbility', { name: ADA_NAME, abilityId: 'a', subject: json });
  const tenant = (fields) => rpc('CreateTenant', { tenantId: randomUUID(), tenant: {}, ...fields });

  tryLimits([
    // The field's tag and length take five bytes.
    ['bytes in a request', 8_388_608, (n) => rpc('ApplyDeployment', { contents: '{}'.padEnd(n - 5) })],
    ['levels of JSON', 40, (n) => subject(JSON.stringify(nested(n)))],
    ['characters in a subject', 65_536, (n) => subject(JSON.stringify(padded(n)))],
    ['characters in a reason', 500, (n) => tenant({ reason: text(n) })],
    ['characters in a request id', 128, (n) => tenant({ requestId: text(n) })],
    ['types in a search', 50, (n) => rpc('SearchEvents', { filter: { types: many(n, () => 'UserCreated') } })],
    [
      'roles in an invitation',
      100,
      async (n) => {
        const [id, roles] = [randomUUID(), many(n, (i) => `r${i}`)];
        await admin.call('ApplyDeployment', {
          contents: JSON.stringify({ tenants: [{ id, roles: roles.map((role) => ({ id: role })) }] }),
        });
        return rpc('CreateInvitation', { parent: `tenants/${id}`, email: 'a@b.example', roles });
      },
    ],
  ]);

  test('a client has 10 working secrets', async () => {
    const rotate = () => rpc('RotateClientSecret', { name: 'clients/steady', overlap: 3600 });
    for (let i = 1; i < 10; i++) expect(await rotate()).toBe(TAKEN);
    expect(await rotate()).toMatch(/^FAILED_PRECONDITION.*10/);
  });

  describe('and the deployment file', () => {
    const file = (value) => contents(JSON.stringify(value));
    const ofTenant = (fields) => file({ tenants: [{ id: 'new', ...fields }] });
    const ofUser = (fields, more = {}) => ofTenant({ users: [{ email: 'a@b.example', ...fields }], ...more });
    const ofClient = (fields) => file({ clients: [client('new', 'backend', fields)] });
    const ofAbility = (fields) => ofUser({ abilities: [{ id: 'a', ...fields }] });
    const ofProvider = (fields) => ofTenant({ providers: [provider.entry('corp', fields)] });
    const roles = (n) => many(n, (i) => ({ id: `r${i}` }));
    // Its length is not a multiple of four, which the server does not ask for.
    const logo = (n) => 'data:image/png;base64,'.padEnd(n, 'A');

    tryLimits([
      ["characters in a tenant's id", 63, (n) => ofTenant({ id: text(n) })],
      ['characters in a name', 200, (n) => ofTenant({ name: text(n) })],
      ['domains', 20, (n) => ofTenant({ domains: many(n, (i) => `d${i}.example`) })],
      ['characters in a logo', 100_000, (n) => ofTenant({ logo: logo(n) })],
      ['roles of a tenant in one file', 1000, (n) => ofTenant({ roles: roles(n) })],
      ['providers', 20, (n) => ofTenant({ providers: many(n, (i) => provider.entry(`p${i}`)) })],
      ["a provider's email domains", 100, (n) => ofProvider({ email_domains: many(n, (i) => `d${i}.example`) })],
      [
        "a provider's app redirect URIs",
        20,
        (n) => ofProvider({ app_redirect_uris: many(n, (i) => `${REDIRECT_URI}/${i}`) }),
      ],
      ["characters in a role's id", 64, (n) => ofTenant({ roles: [{ id: text(n) }] })],
      ["characters in a role's description", 1000, (n) => ofTenant({ roles: [{ id: 'r', description: text(n) }] })],
      ['characters in an email address', 254, (n) => ofUser({ email: '@b.example'.padStart(n, 'a') })],
      ['characters in a password', 1024, (n) => ofUser({ password: ADA.password.padEnd(n, '.') })],
      ['characters in a claim', 200, (n) => ofUser({ nickname: text(n) })],
      ['characters in a street address', 1000, (n) => ofUser({ address: { street_address: text(n) } })],
      ["characters in a claim's URL", 2000, (n) => ofUser({ picture: uri(n) })],
      ['roles of one holder', 50, (n) => ofUser({ roles: roles(n).map(({ id }) => id) }, { roles: roles(n) })],
      ['abilities of one holder', 1000, (n) => ofUser({ abilities: roles(n) })],
      ["characters in a client's id", 128, (n) => ofClient({ client_id: text(n) })],
      ['characters in a secret', 512, (n) => ofClient({ client_secret: text(n) })],
      ['redirect URIs', 100, (n) => ofClient({ redirect_uris: many(n, (i) => `${REDIRECT_URI}/${i}`) })],
      ['characters in a redirect URI', 2000, (n) => ofClient({ redirect_uris: [uri(n)] })],
      ['scopes', 200, (n) => ofClient({ scope: many(n, (i) => `s${i}`) })],
      ['characters in a scope', 200, (n) => ofClient({ scope: text(n) }), /not a valid scope/],
      [
        'characters in all scopes',
        4000,
        (n) => ofClient({ scope: many(41, (i) => `${i}`.padEnd(i < 40 ? 98 : n - 40 * 99, 's')) }),
      ],
      ['resources', 100, (n) => ofClient({ resources: many(n, (i) => `${API}/${i}`) })],
      ['characters in a resource', 500, (n) => ofClient({ resources: [uri(n)] })],
      ['keys', 10, (n) => ofClient({ jwks: { keys: many(n, (i) => ({ ...key.jwk, kid: `k${i}` })) } })],
      [
        'characters in a key',
        10_000,
        (n) => {
          const jwk = { ...key.jwk, a: text(4000), b: text(4000), c: '' };
          return ofClient({ jwks: { keys: [{ ...jwk, c: text(n - JSON.stringify(jwk).length) }] } });
        },
      ],
      ["characters in a provider's id", 63, (n) => ofProvider({ id: text(n) })],
      ["characters in a provider's name", 60, (n) => ofProvider({ name: text(n) })],
      ['characters in a locale', 35, (n) => ofUser({ locale: text(n) })],
      ['characters in a phone number', 50, (n) => ofUser({ phone_number: text(n) })],
      ["characters in an ability's id", 256, (n) => ofAbility({ id: text(n) })],
      ["an ability's fields", 256, (n) => ofAbility({ fields: many(n, (i) => `f${i}`) })],
      ['characters in a condition', 65_536, (n) => ofAbility({ condition: padded(n) })],
      ['levels in a condition', 16, (n) => ofAbility({ condition: nested(n) })],
      ['parts in a dotted path', 16, (n) => ofAbility({ condition: { [many(n, () => 'a').join('.')]: 1 } })],
      [
        'patterns',
        16,
        (n) => ofAbility({ condition: Object.fromEntries(many(n, (i) => [`f${i}`, { $regex: `a${i}` }])) }),
      ],
      ['characters in patterns', 512, (n) => ofAbility({ condition: { a: { $regex: text(n) } } })],
    ]);

    test('a pattern of 2,500 instructions', async () => {
      const pattern = (last) => ofAbility({ condition: { a: { $regex: `.{1000}a{1000}b{${last}}` } } });
      expect(await pattern(490)).toBe(TAKEN);
      expect(await pattern(501)).toMatch(/^INVALID_ARGUMENT.*regex/);
    });
  });
});
