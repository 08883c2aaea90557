import { Admin } from '../support/admin.js';
import { client, deployment } from '../support/deployment.js';
import { Grantlog } from '../support/grantlog.js';
import { App } from '../support/oauth.js';
import { ACME, file, PASSWORD } from './testing/requests.js';

let server: Grantlog;
let admin: Admin;

beforeAll(async () => {
  server = await Grantlog.start();
  admin = await Admin.as(server);
});

async function apply(contents: object, dryRun = false) {
  const { entries } = await admin.call('ApplyDeployment', file(contents, dryRun));
  return entries.map(({ action, name, fields }) => [action.slice(13), name, ...fields].join(' '));
}

async function appended(work: () => Promise<unknown>) {
  const before = (await server.events()).length;
  await work();
  return (await server.events()).slice(before);
}

const initech = (user = {}, role = {}, job = {}, provider = {}) => ({
  tenants: [
    {
      id: 'initech',
      providers: [
        { id: 'corp', type: 'oidc', issuer: 'https://idp.example', client_id: 'x', client_secret: 'y', ...provider },
      ],
      roles: [{ id: 'clerk', abilities: [{ id: 'file' }], ...role }],
      users: [
        { email: 'kim@initech.example', name: 'Kim', nickname: null, password: PASSWORD, roles: ['clerk'], ...user },
      ],
    },
  ],
  clients: [client('job', 'm2m', { tenant: 'initech', roles: ['clerk'], ...job })],
  registration: 'token',
});

test('a dry run writes nothing, and reports what a real run then does', async () => {
  const expected = [
    'CREATED tenants/initech',
    'CREATED tenants/initech/providers/corp',
    'CREATED tenants/initech/roles/clerk',
    'CREATED tenants/initech/users/kim@initech.example',
    'CREATED clients/job',
    'UPDATED deployment registration',
  ];
  expect(await appended(async () => expect(await apply(initech(), true)).toEqual(expected))).toEqual([]);
  expect(await apply(initech())).toEqual(expected);
  await new App(server, 'job').machineToken();
  expect((await admin.call('CheckAbility', { name: 'clients/job', abilityId: 'file' })).allowed).toBe(true);
});

test('a file that matches already writes nothing', async () => {
  const entries = [];
  expect(await appended(async () => entries.push(...(await apply(initech())), ...(await apply(deployment()))))).toEqual(
    [],
  );
  expect(entries.filter((entry) => !entry.startsWith('UNCHANGED'))).toEqual([]);
  expect(entries).toHaveLength(14);
});

test('it names the keys that differ, and leaves alone what the file does not name', async () => {
  await admin.call('UpdateClient', { client: { name: 'clients/job', accessTokenLifetime: 77 } });
  const changed = initech(
    { name: null, given_name: 'K', email_verified: true, password: `${PASSWORD}!` },
    { abilities: [] },
    { client_secret: 'another', roles: [] },
    { name: 'Corp' },
  );
  expect(await apply(changed)).toEqual([
    'UNCHANGED tenants/initech',
    'UPDATED tenants/initech/providers/corp name',
    'UPDATED tenants/initech/roles/clerk abilities',
    'UPDATED tenants/initech/users/kim@initech.example name given_name email_verified password',
    'UPDATED clients/job roles client_secret',
    'UNCHANGED deployment',
  ]);
  expect((await apply(changed)).filter((entry) => !entry.startsWith('UNCHANGED'))).toEqual([]);
  expect((await admin.call('GetClient', { name: 'clients/job' })).accessTokenLifetime).toBe(77);
  expect(await admin.status('GetTenant', { name: ACME })).toBe('OK');
});

test.each([
  [
    {
      clients: [
        client('ok', 'spa'),
        client('no', 'spa', { redirect_uris: ['https://app.example/#x'], roles: ['boss'] }),
      ],
    },
    ['clients[1].roles[0]', 'clients[1].redirect_uris[0]'],
  ],
  [
    { tenants: [{ id: 'ok', users: [{ email: 'a@ok.example', password: 'short' }] }] },
    ['tenants[0].users[0].password'],
  ],
  [{ tenants: [{ id: 'ok' }], client: [] }, ['client']],
])('a file with a problem anywhere writes nothing, and gives the paths (%#)', async (contents, paths) => {
  const events = await appended(async () => {
    const { status, violations } = await admin.refusal('ApplyDeployment', file(contents));
    expect([status, violations.map(({ field }) => field)]).toEqual(['INVALID_ARGUMENT', paths]);
  });
  expect(events).toEqual([]);
});

test('text that is not JSON is refused without being quoted', async () => {
  expect((await admin.refusal('ApplyDeployment', { contents: '{"password": hunter2}' })).message).toMatch(
    /^contents is not valid JSON( at position \d+)?$/,
  );
});

test('abilities too large for one append are all written', async () => {
  const abilities = Array.from({ length: 9 }, (_, i) => ({ id: `big_${i}`, condition: { note: '語'.repeat(50_000) } }));
  const contents = { tenants: [{ id: 'acme', roles: [{ id: 'big', abilities }] }] };
  const events = await appended(() => apply(contents));
  expect(events.filter(({ type }) => type === 'AbilityGranted')).toHaveLength(9);
});
