import { Admin } from '../support/admin.js';
import { client, deployment, REDIRECT_URI, secretOf } from '../support/deployment.js';
import { Grantlog } from '../support/grantlog.js';
import { App } from '../support/oauth.js';
import { abilities, ACME, caller, file, grant, inSeconds, mask, names, PASSWORD, until } from './testing/requests.js';

const WRITER = abilities('user:write', 'role:write', 'client:write', 'deployment:write');
const BOSS = `${ACME}/users/boss@acme.example`;
const PLAIN = `${ACME}/users/nuno@acme.example`;
const LIMITED = `${ACME}/users/limited@acme.example`;

let server: Grantlog;
let admin: Admin;
let writer: Admin;
let acme: Admin;

beforeAll(async () => {
  const config = deployment({
    tenants: [{ id: 'globex', domains: ['login.globex.example'] }],
    clients: [
      caller('writer', { abilities: [...WRITER, { id: 'data_add', condition: { size: { $lte: 3 } } }] }),
      caller('auditor', { roles: ['grantlog:auditor'] }),
      caller('acme-admin', { tenant: 'acme', roles: ['grantlog:admin'] }),
      caller('globex-admin', { tenant: 'globex', roles: ['grantlog:admin'] }),
      client('console', 'backend', { scope: 'openid grantlog:admin' }),
    ],
  });
  server = await Grantlog.start({ config });
  [admin, writer, acme] = await Promise.all(['admin', 'writer', 'acme-admin'].map((id) => Admin.as(server, id)));
  const roles = [
    { id: 'dormant', abilities: abilities('audit:read') },
    { id: 'curbed', abilities: [{ id: 'pay', negation: true }] },
  ];
  const users = [
    { email: 'boss@acme.example', password: PASSWORD, roles: ['grantlog:admin'] },
    { email: 'sleeper@acme.example', roles: ['dormant'] },
    { email: 'limited@acme.example', roles: ['curbed'], abilities: [{ id: 'sign', negation: true }] },
  ];
  await admin.call('ApplyDeployment', file({ tenants: [{ id: 'acme', roles, users }] }));
  await admin.call('DisableRole', { name: `${ACME}/roles/dormant` });
});

async function callerWith(id: string, fields: object) {
  await admin.call('ApplyDeployment', file({ clients: [caller(id, fields)] }));
  return Admin.as(server, id);
}

const inAcme = (entries: object) => file({ tenants: [{ id: 'acme', ...entries }] });
const machine = (id: string, fields = {}) => ({ client_id: id, type: 'm2m', client_secret: secretOf('x'), ...fields });

describe('no one hands out or gets control of an ability that they lack', () => {
  test.each([
    ['granting it to oneself', 'CreateAbilityGrant', grant('clients/writer', { id: 'grantlog:key:write' })],
    ['granting it to a role', 'CreateAbilityGrant', grant(`${ACME}/roles/editor`, { id: 'pay' })],
    ['granting it more widely', 'CreateAbilityGrant', grant(PLAIN, { id: 'data_add' })],
    ['taking a role', 'UpdateClient', { client: { name: 'clients/writer', roles: ['grantlog:admin'] } }],
    ['giving a role', 'UpdateUser', { user: { name: PLAIN, roles: ['editor'] } }],
    ['giving a disabled role', 'UpdateUser', { user: { name: PLAIN, roles: ['dormant'] } }],
    ['creating a user', 'CreateUser', { parent: ACME, user: { email: 'n@acme.example', roles: ['grantlog:auditor'] } }],
    ['creating a client', 'CreateClient', { clientId: 'n', client: { type: 'm2m', roles: ['grantlog:admin'] } }],
    ['enabling a role', 'EnableRole', { name: `${ACME}/roles/dormant` }],
    ['disabling a role with a negation', 'DisableRole', { name: `${ACME}/roles/curbed` }],
    ['deleting a role with a negation', 'DeleteRole', { name: `${ACME}/roles/curbed` }],
    ['removing a role with a negation', 'UpdateUser', { user: { name: LIMITED }, updateMask: mask('roles') }],
    ['a new secret', 'RotateClientSecret', { name: 'clients/auditor' }],
    ['a jwks_uri', 'UpdateClient', { client: { name: 'clients/auditor', jwksUri: 'https://app.example/jwks' } }],
    ['a scope', 'UpdateClient', { client: { name: 'clients/auditor', scope: ['read'] } }],
    ['disabling its holder', 'DisableClient', { name: 'clients/auditor' }],
    ['a password', 'SetUserPassword', { name: BOSS, password: `${PASSWORD}!` }],
    ['an address', 'UpdateUser', { user: { name: BOSS, email: 'mine@acme.example' } }],
    [
      "the password of a disabled role's holder",
      'SetUserPassword',
      { name: `${ACME}/users/sleeper@acme.example`, password: PASSWORD },
    ],
    [
      'a redirect URI of an admin console',
      'UpdateClient',
      { client: { name: 'clients/console', redirectUris: ['https://other.example/'] } },
    ],
    [
      'a new admin console',
      'CreateClient',
      { clientId: 'n', client: { type: 'spa', scope: ['grantlog:admin'], redirectUris: [REDIRECT_URI] } },
    ],
    [
      'the scope of self-registered clients',
      'UpdateDeployment',
      { deployment: { registrationScope: ['grantlog:admin'] } },
    ],
    ['a file with a role', 'ApplyDeployment', file({ clients: [machine('n', { roles: ['grantlog:admin'] })] })],
    ['a file with a secret', 'ApplyDeployment', file({ clients: [machine('auditor')] })],
    ['a file that edits a role', 'ApplyDeployment', inAcme({ roles: [{ id: 'new', abilities: [{ id: 'pay' }] }] })],
    [
      'a file that drops a negation',
      'ApplyDeployment',
      inAcme({ users: [{ email: 'limited@acme.example', abilities: [] }] }),
    ],
    [
      'a file that guesses a password',
      'ApplyDeployment',
      { ...inAcme({ users: [{ email: 'boss@acme.example', password: PASSWORD }] }), validateOnly: true },
    ],
  ])('by %s', async (_how, rpc, request) => {
    const before = (await server.events()).length;
    expect(await writer.status(rpc, request)).toBe('PERMISSION_DENIED');
    expect((await server.events()).slice(before)).toMatchObject([
      { type: 'AdminRequestRefused', data: { rpc, cause: 'escalation' }, metadata: { actor: { id: 'writer' } } },
    ]);
  });

  test('the same caller can do all that stays within its own abilities', async () => {
    await writer.call('CreateAbilityGrant', grant(PLAIN, { id: 'data_add', condition: '{"size":{"$lte":3}}' }));
    await writer.call('SetUserPassword', { name: PLAIN, password: PASSWORD });
    await writer.call('RotateClientSecret', { name: 'clients/billing' });
    expect((await writer.call('RotateClientSecret', { name: 'clients/writer' })).clientSecret).toHaveLength(43);
  });

  test('an ability that is negated cannot be passed on, nor the negation removed', async () => {
    const curbed = await callerWith('curbed', {
      roles: ['grantlog:admin'],
      abilities: [{ id: 'grantlog:key:write', negation: true }],
    });
    const [negation] = (await curbed.call('ListAbilityGrants', { parent: 'clients/curbed' })).abilityGrants;
    expect([
      await curbed.status('RotateSigningKeys'),
      await curbed.status('DeleteAbilityGrant', negation),
      await curbed.status('CreateClient', { clientId: 'n', client: { type: 'm2m', roles: ['grantlog:admin'] } }),
    ]).toEqual(Array(3).fill('PERMISSION_DENIED'));
  });

  test('an ability that expires cannot be made to last', async () => {
    const temp = await callerWith('temp', { abilities: abilities('client:write') });
    const [ability, end] = [{ id: 'grantlog:key:read' }, inSeconds(3600)];
    await admin.call('CreateAbilityGrant', grant('clients/temp', ability, end));
    expect([
      await temp.status('CreateAbilityGrant', grant('clients/temp', ability)),
      await temp.status('CreateAbilityGrant', grant('clients/temp', ability, { seconds: end.seconds + 1 })),
      await temp.status('CreateAbilityGrant', grant('clients/billing', ability, end)),
    ]).toEqual(['PERMISSION_DENIED', 'PERMISSION_DENIED', 'OK']);
  });
});

test('a grant takes effect on a token that is already out, and ends when it expires', async () => {
  const brief = await callerWith('brief', {});
  const list = () => brief.status('ListTenants');
  expect(await list()).toBe('PERMISSION_DENIED');
  const lasting = await admin.call('CreateAbilityGrant', grant('clients/brief', { id: 'grantlog:tenant:read' }));
  expect(await list()).toBe('OK');
  await admin.call('CreateAbilityGrant', grant('clients/brief', { id: 'grantlog:tenant:read' }, inSeconds(3)));
  await admin.call('DeleteAbilityGrant', lasting);
  expect(await until(list, (status) => status !== 'OK')).toBe('PERMISSION_DENIED');
  expect((await admin.call('ListAbilityGrants', { parent: 'clients/brief' })).abilityGrants).toEqual([]);
});

test("an admin ability's target, fields and condition all limit it", async () => {
  const narrow = await callerWith('narrow', {
    abilities: [
      { id: 'grantlog:tenant:write', target: 'globex', fields: ['color'] },
      { id: 'grantlog:client:read', condition: { id: 'web' } },
    ],
  });
  const globex = { name: 'tenants/globex', color: '#000000' };
  expect([
    await narrow.status('UpdateTenant', { tenant: globex }),
    await narrow.status('GetClient', { name: 'clients/web' }),
  ]).toEqual(['OK', 'OK']);
  expect([
    await narrow.status('UpdateTenant', { tenant: { ...globex, name: ACME } }),
    await narrow.status('UpdateTenant', { tenant: { ...globex, signUp: true } }),
    await narrow.status('DeleteTenant', { name: globex.name }),
    await narrow.status('GetClient', { name: 'clients/spa' }),
    await narrow.status('ListClients'),
  ]).toEqual(Array(5).fill('PERMISSION_DENIED'));
});

test('an auditor reads and cannot write', async () => {
  const auditor = await Admin.as(server, 'auditor');
  expect([
    await auditor.status('GetUser', { name: BOSS }),
    await auditor.status('DisableUser', { name: PLAIN }),
  ]).toEqual(['OK', 'PERMISSION_DENIED']);
});

test('a person administers their own tenant, through a client with the scope', async () => {
  const user = { email: 'boss@acme.example', password: PASSWORD };
  const { access_token } = await new App(server, 'console').signIn(
    { scope: 'openid grantlog:admin', tenant_name: 'acme' },
    { user },
  );
  const boss = new Admin(server, access_token);
  expect(names((await boss.call('ListTenants')).tenants)).toEqual([ACME]);
  await boss.call('CreateRole', { parent: ACME, roleId: 'by-boss' });
  expect((await server.events()).at(-1)).toMatchObject({ type: 'RoleCreated', metadata: { actor: { kind: 'user' } } });
});

describe("a tenant's caller", () => {
  test.each([
    ['GetTenant', (id) => ({ name: `tenants/${id}` })],
    ['ListUsers', (id) => ({ parent: `tenants/${id}` })],
    ['CreateTenant', (id) => ({ tenantId: id })],
    ['GetClient', (id) => ({ name: `clients/${id}-admin` })],
    ['RevokeAccess', (id) => ({ name: `clients/${id}-admin` })],
    ['CreateClient', (id) => ({ clientId: `${id}-admin`, client: { type: 'm2m', tenant: ACME } })],
    ['UpdateTenant', (id) => ({ tenant: { name: ACME, domains: [`login.${id}.example`] } })],
    ['CreateAbilityGrant', (id) => grant(PLAIN, { id: 'pay', target: id })],
    ['ApplyDeployment', (id) => file({ tenants: [{ id, users: [{ email: 'a@b.example' }] }] })],
    ['ApplyDeployment', (id) => file({ clients: [machine(`${id}-admin`, { tenant: 'acme' })] })],
    ['ApplyDeployment', (id) => inAcme({ domains: [`login.${id}.example`] })],
  ])('gets one answer from %s for what is in another tenant and what does not exist (%#)', async (rpc, request) => {
    const refusal = await acme.refusal(rpc, request('globex'));
    expect(refusal.status).toMatch(/PERMISSION_DENIED|INVALID_ARGUMENT/);
    expect(await acme.refusal(rpc, request('nowhere'))).toEqual(refusal);
  });

  test('reaches no other tenant, even with an ability that has no target', async () => {
    const wide = await callerWith('acme-wide', { tenant: 'acme', abilities: abilities('user:read', 'key:read') });
    expect([
      await wide.status('ListUsers', { parent: ACME }),
      await wide.status('ListUsers', { parent: 'tenants/globex' }),
      await wide.status('ListSigningKeys'),
    ]).toEqual(['OK', 'PERMISSION_DENIED', 'PERMISSION_DENIED']);
  });

  test("makes clients in its tenant, and hands out the applications' abilities there", async () => {
    const create = (tenant: string) =>
      acme.status('CreateClient', { clientId: 'acme.job', client: { type: 'm2m', tenant, roles: ['grantlog:admin'] } });
    expect([await create(''), await create(ACME)]).toEqual(['PERMISSION_DENIED', 'OK']);
    const registrar = { name: 'clients/acme.job', scope: ['grantlog:register'] };
    expect(await acme.status('UpdateClient', { client: registrar })).toBe('PERMISSION_DENIED');
    await acme.call('CreateAbilityGrant', grant('clients/acme.job', { id: 'pay' }));
    const { clients } = await acme.call('ListClients');
    expect([...new Set(clients.map(({ tenant }) => tenant))]).toEqual([ACME]);
  });
});
