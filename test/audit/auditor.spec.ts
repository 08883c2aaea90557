import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { decodeJwt } from 'jose';
import { Admin } from '../support/admin.js';
import { ADA, client } from '../support/deployment.js';
import { Grantlog } from '../support/grantlog.js';
import { App, isActive } from '../support/oauth.js';
import { everything, IN_ACME, newMachine, newUser, scene, typesOf } from './scene.js';

const BO = { user: { email: 'bo@beta.example', password: ADA.password } };
const AUDITING = { scope: ['grantlog:admin'], roles: ['grantlog:auditor'] };

let server, admin, auditor, confined, ofAcme, ofBeta;
beforeAll(async () => {
  const targeted = { scope: 'grantlog:admin', abilities: [{ id: 'grantlog:audit:read', target: 'beta' }] };
  ({ server, admin, auditor } = await scene([
    client('outsider', 'm2m', { scope: 'grantlog:admin' }),
    client('consultant', 'm2m', targeted),
    client('beta.admin', 'm2m', { scope: 'grantlog:admin', roles: ['grantlog:admin'], tenant: 'beta' }),
  ]));
  confined = await Admin.as(server, 'beta.auditor');
  ofAcme = await new App(server, 'web').signIn(IN_ACME);
  ofBeta = await new App(server, 'web').signIn({ tenant_name: 'beta' }, BO);
});

const questionsAboutAcme = () => {
  const { sub: user, sid: session } = decodeJwt(ofAcme.id_token);
  const grant = ofAcme.refresh_token.split('.')[0];
  return [
    ...[ofAcme.access_token, ofAcme.refresh_token, ofAcme.id_token].map((token) => ['GetHistory', { token }]),
    ...[{ user }, { user: ADA.email }, { session }, { grant }].map((of) => ['GetHistory', of]),
    ['SearchEvents', { filter: { subject: user } }],
    ['GetTokenAsOf', { token: ofAcme.access_token }],
    ['GetAbilitiesAsOf', { user }],
    ['GetAbilitiesAsOf', { client: 'admin' }],
    ['GetClientAsOf', { client: 'web' }],
    ['ListBlastRadius', { leak: { user } }],
  ];
};

test('a caller without the ability is told nothing', async () => {
  const outsider = await Admin.as(server, 'outsider');
  const others = [
    ['FollowEvents', {}],
    ['RevokeBlastRadius', { leak: { client: 'web' } }],
  ];

  for (const [rpc, request] of [...questionsAboutAcme(), ...others]) {
    expect([rpc, await outsider.status(rpc, request)]).toEqual([rpc, 'PERMISSION_DENIED']);
  }
});

test.each(['beta.auditor', 'consultant'])('to %s, all that is not of its tenant does not exist', async (id) => {
  const caller = await Admin.as(server, id);
  const tenantsIn = async (rpc, request, field) => [
    ...new Set((await everything(caller, rpc, request, field)).map(({ tenant }) => tenant)),
  ];

  for (const [rpc, request] of questionsAboutAcme()) {
    expect([request, await caller.status(rpc, request)]).toEqual([request, 'NOT_FOUND']);
  }
  expect(await caller.status('GetHistory', { tenant: 'acme' })).toBe('PERMISSION_DENIED');
  expect(await tenantsIn('SearchEvents', {})).toEqual(['beta']);
  expect(await tenantsIn('GetHistory', { client: 'web' })).toEqual(['beta']);
  expect(await tenantsIn('ListBlastRadius', { leak: { client: 'web' } }, 'exposures')).toEqual(['beta']);
  expect((await caller.call('GetHistory', { user: BO.user.email })).subject.title).toBe('User bo@beta.example');
});

test('a confined auditor follows their own tenant alone', async () => {
  const stream = confined.stream('FollowEvents', { after: '' }).on('error', () => undefined);
  for await (const { events } of stream) {
    if (events.length === 0) continue;
    expect([...new Set(events.map(({ tenant }) => tenant))]).toEqual(['beta']);
    break;
  }
  stream.cancel();
});

test('an auditor revokes nothing', async () => {
  for (const caller of [auditor, confined]) {
    expect(await caller.status('RevokeBlastRadius', { leak: { client: 'web' } })).toBe('PERMISSION_DENIED');
  }
  expect(await isActive(server, ofBeta.access_token)).toBe(true);
});

test("a tenant's administrator revokes a shared client's tokens in that tenant alone", async () => {
  await (await Admin.as(server, 'beta.admin')).call('RevokeBlastRadius', { leak: { client: 'web' } });

  expect([await isActive(server, ofBeta.access_token), await isActive(server, ofAcme.access_token)]).toEqual([
    false,
    true,
  ]);
});

test("a confined auditor learns why a token ended, but not an outsider's event or address", async () => {
  const { access_token: token } = await new App(server, 'spa').signIn({ tenant_name: 'beta' }, BO);
  await admin.call('RevokeAccess', { name: 'clients/spa' });
  const { id } = await newUser(admin, 'al', {}, 'beta');
  const addressSeenBy = async (caller) => (await caller.call('GetHistory', { user: id })).events[0].address;

  expect((await confined.call('GetTokenAsOf', { token })).verdict).toMatchObject({
    ending: 'client_access_ended',
    endEvent: null,
  });
  expect([await addressSeenBy(auditor), await addressSeenBy(confined)]).toEqual(['127.0.0.1', '']);
});

test('the auditor of a tenant that was made again sees nothing of the one before', async () => {
  const make = (displayName) => admin.call('CreateTenant', { tenantId: 'gamma', tenant: { displayName } });
  await make('The first');
  const former = await newUser(admin, 'al', {}, 'gamma');
  await newMachine(admin, 'gamma.auditor', { tenant: 'tenants/gamma', clientName: 'The first' });
  await admin.call('DeleteTenant', { name: 'tenants/gamma' });
  await make('The second');
  const successor = await newMachine(admin, 'gamma.auditor', { ...AUDITING, tenant: 'tenants/gamma' });
  const caller = new Admin(server, await successor.machineToken());
  const events = await everything(caller, 'GetHistory', { tenant: 'gamma' });

  expect(typesOf(events).filter((type) => /^(Tenant|User)/.test(type))).toEqual(['TenantCreated']);
  expect(JSON.stringify(events)).not.toContain('The first');
  expect(await caller.status('GetHistory', { user: former.id })).toBe('NOT_FOUND');
  expect(JSON.stringify(await everything(auditor, 'GetHistory', { tenant: 'gamma' }))).toContain('The first');
  expect((await auditor.call('GetAbilitiesAsOf', { user: former.id })).verdict.endEvent.type).toBe('TenantDeleted');
});

test('a process that serves only the auth API keeps no index', async () => {
  const alone = await Grantlog.start({ store: 'embedded', args: ['--only', 'auth-api'] });
  const has = (name) => existsSync(join(alone.dataDir, 'read-models', name));

  expect([has('live.db'), has('audit.db')]).toEqual([true, false]);
});
