import { randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import { Admin } from '../support/admin.js';
import { Cli } from '../support/cli.js';
import { ADA, client, deployment } from '../support/deployment.js';
import { Grantlog, TEST_EVENTSTORE_URL } from '../support/grantlog.js';
import { App, isActive } from '../support/oauth.js';
import { UserAgent } from '../support/user-agent.js';
import { createUser, exportAndVerify, filesWithKey, until, wrappedKeyOf } from './helpers.js';

const caller = (id, fields) => client(id, 'm2m', { scope: 'grantlog:admin', ...fields });
const config = deployment({
  tenants: [{ id: 'globex' }],
  clients: [
    caller('auditor', { roles: ['grantlog:auditor'] }),
    caller('globex-admin', { tenant: 'globex', roles: ['grantlog:admin'] }),
    caller('helpdesk', { abilities: [{ id: 'grantlog:user:write' }, { id: 'grantlog:user:read' }] }),
    client('asking', 'backend', { require_consent: true }),
  ],
});
const IN_ACME = { tenant_name: 'acme' };

let server: Grantlog, admin: Admin, cli: Cli, web: App;
beforeAll(async () => {
  server = await Grantlog.start({ config });
  [admin, cli, web] = [await Admin.as(server), Cli.of(server), new App(server, 'web')];
});

const typesOf = async ({ id }) =>
  (await server.events()).filter(({ stream }) => stream === `user-${id}`).map(({ type }) => type);
const erase = async (user, tenant = 'acme', as = admin) =>
  (await as.call('EraseUser', { name: `tenants/${tenant}/users/${user}` })).userIds;

test("erasing ends a person's access, leaves their key in no file, and keeps the history provable", async () => {
  const user = await createUser(admin, 'erin@acme.example');
  const browser = new UserAgent(server);
  const tokens = await web.signIn({ ...IN_ACME, scope: 'openid offline_access' }, { browser, user: user.login });
  const key = await wrappedKeyOf(server, user.id);
  const { token: seal } = await cli.json('audit', 'seal');
  if (!TEST_EVENTSTORE_URL) expect(filesWithKey(server.folder, key)).not.toEqual([]);

  expect(await cli.json('user', 'erase', 'Erin@acme.example', '--tenant', 'acme')).toEqual({ user_ids: [user.id] });
  expect(filesWithKey(server.folder, key)).toEqual([]);
  expect(await wrappedKeyOf(server, user.id)).toBeUndefined();
  expect(await typesOf(user)).toEqual(['UserCreated', 'PasswordChanged', 'UserErased']);

  expect(await isActive(server, tokens.access_token)).toBe(false);
  expect((await web.refresh(tokens.refresh_token)).json.error).toBe('invalid_grant');
  const { left } = await browser.visit(web.authorization({ ...IN_ACME, prompt: 'none' }).url);
  expect(left.searchParams.get('error')).toBe('login_required');
  for (const rpc of ['GetUser', 'ExportUser']) expect(await admin.status(rpc, { name: user.name })).toBe('NOT_FOUND');

  await cli.ok('projections', 'rebuild');
  expect(await exportAndVerify(server, '--seal', seal)).toMatchObject({ ok: true });
  expect(readFileSync(join(server.folder, 'log.jsonl'), 'utf8')).toContain(`user-${user.id}`);
  expect(filesWithKey(server.folder, key)).toEqual([]);
});

test('erasing again by id changes nothing, and the address can be used again by a new person', async () => {
  const first = await createUser(admin, 'again@acme.example');
  expect(await Promise.all([erase(first.id), erase(first.id)])).toEqual([[first.id], [first.id]]);
  expect(await typesOf(first)).toEqual(['UserCreated', 'PasswordChanged', 'UserErased']);
  await expect(erase(first.email)).rejects.toMatchObject({ status: 'NOT_FOUND' });

  const second = await createUser(admin, first.email);
  expect(second.id).not.toBe(first.id);
  expect(await isActive(server, (await web.signIn(IN_ACME, { user: second.login })).access_token)).toBe(true);
});

test("an invitation to the person's address loses its key too, and another's does not", async () => {
  const invite = async (email) => {
    await admin.call('CreateInvitation', { parent: 'tenants/acme', email });
    const { stream } = (await server.events()).findLast(({ type }) => type === 'InvitationCreated');
    return stream.replace('invitation-', '');
  };
  const [theirs, other] = [await invite('invited@acme.example'), await invite('other@acme.example')];
  const key = await wrappedKeyOf(server, theirs);
  await erase((await createUser(admin, 'invited@acme.example')).id);
  expect([await wrappedKeyOf(server, theirs), filesWithKey(server.folder, key)]).toEqual([undefined, []]);
  expect(await wrappedKeyOf(server, other)).toBeDefined();
});

test('an address also erases the deleted accounts that had it', async () => {
  const deleted = await createUser(admin, 'twice@acme.example');
  await admin.call('DeleteUser', { name: deleted.name });
  const present = await createUser(admin, deleted.email);
  expect(await erase(deleted.email)).toEqual([present.id, deleted.id]);
  for (const { id } of [deleted, present]) expect(await wrappedKeyOf(server, id)).toBeUndefined();
});

test("a deleted tenant's user can be erased, but not by the administrator of a new tenant with its id", async () => {
  await admin.call('CreateTenant', { tenantId: 'gone', tenant: {} });
  const [one, two] = [
    await createUser(admin, 'one@gone.example', { tenant: 'gone' }),
    await createUser(admin, 'two@gone.example', { tenant: 'gone' }),
  ];
  await admin.call('DeleteTenant', { name: 'tenants/gone' });
  expect(await erase(one.email, 'gone')).toEqual([one.id]);

  await admin.call('CreateTenant', { tenantId: 'gone', tenant: {} });
  const made = await cli.json(
    'client',
    'create',
    'heir',
    '--type',
    'm2m',
    '--tenant',
    'gone',
    '--scope',
    'grantlog:admin',
    '--role',
    'grantlog:admin',
  );
  const heir = await Admin.as(server, 'heir', made.client_secret);
  for (const user of [two.email, two.id]) {
    await expect(erase(user, 'gone', heir)).rejects.toMatchObject({ status: 'NOT_FOUND' });
  }
  expect(await erase(two.email, 'gone')).toEqual([two.id]);
});

test('an auditor, another tenant and a caller weaker than the user cannot erase them', async () => {
  const strong = await createUser(admin, 'strong@acme.example', { roles: ['grantlog:admin'] });
  const plain = await createUser(admin, 'plain@acme.example');
  const [auditor, globex, helpdesk] = await Promise.all(
    ['auditor', 'globex-admin', 'helpdesk'].map((id) => Admin.as(server, id)),
  );
  expect(await auditor.status('EraseUser', { name: plain.name })).toBe('PERMISSION_DENIED');
  expect(await helpdesk.status('EraseUser', { name: strong.name })).toBe('PERMISSION_DENIED');
  for (const rpc of ['EraseUser', 'ExportUser']) {
    expect(await globex.status(rpc, { name: plain.name })).toBe('PERMISSION_DENIED');
    expect(await globex.status(rpc, { name: 'tenants/acme/users/nobody@acme.example' })).toBe('PERMISSION_DENIED');
    expect(await globex.status(rpc, { name: `tenants/globex/users/${plain.id}` })).toBe('NOT_FOUND');
  }
  expect(await helpdesk.status('ExportUser', { name: plain.name })).toBe('PERMISSION_DENIED');
  for (const { id } of [strong, plain]) expect(await wrappedKeyOf(server, id)).toBeDefined();
  expect(await erase(plain.id, 'acme', helpdesk)).toEqual([plain.id]);
});

test('an export gives a person their data and every event with its address, and no password hash', async () => {
  const browser = new UserAgent(server);
  await web.signIn({ ...IN_ACME, nonce: 'a nonce' }, { browser });
  const consent = await browser.visit(new App(server, 'asking').authorization(IN_ACME).url);
  await browser.submit(consent, { decision: 'allow' });
  const name = `tenants/acme/users/${ADA.email}`;
  await admin.call('UpdateUser', { user: { name, profile: { nickname: 'Ädä \u202e' } } });
  await admin.call('SetUserPassword', { name, password: 'another long pass phrase' });

  const text = await Cli.of(server, 'auditor').ok('user', 'export', ADA.email, '--tenant', 'acme');
  const { user, events } = JSON.parse(text);
  expect(user).toMatchObject({
    tenant: 'acme',
    profile: { email: ADA.email, nickname: 'Ädä \u202e' },
    has_password: true,
    roles: [{ id: 'editor', name: 'Editor' }],
    abilities: [{ id: 'data_add', role: 'editor' }],
    sessions: [{ method: 'password', active: false }],
    grants: [{ client_id: 'web' }, { client_id: 'asking' }],
    consents: [{ client_id: 'asking', allowed: [{ scopes: ['openid'] }] }],
  });
  const theirs = (await server.events()).filter(({ metadata }) => metadata.subject === user.id);
  expect(events.map(({ id }) => id)).toEqual(theirs.slice(0, events.length).map(({ id }) => id));
  expect(theirs.at(-1)).toMatchObject({ type: 'UserDataExported', metadata: { actor: { id: 'auditor' } } });
  expect(events.length).toBeGreaterThanOrEqual(theirs.length - 1);

  const event = (wanted) => events.find(({ type }) => type === wanted);
  expect(event('SessionStarted')).toMatchObject({ address: '127.0.0.1', user_agent: 'test browser' });
  expect(event('UserCreated').data.profile.name).toBe('Ada Example');
  expect(event('UserUpdated').data.changes.profile.nickname).toBe('Ädä \u202e');
  expect(event('UserUpdated').address).toBeUndefined();
  expect(event('CodeIssued').data.nonce).toBe('a nonce');
  expect(event('PasswordChanged').data).toEqual({ via: 'deployment_file', endsAccess: false });
  expect(text).not.toMatch(/argon2|nuno|\u202e/);
});

test('an erasure that a crash cut short is complete before the node is ready again', async () => {
  const user = await createUser(admin, 'crash@acme.example');
  const key = await wrappedKeyOf(server, user.id);
  const { metadata } = (await server.events()).findLast(({ stream }) => stream === `user-${user.id}`);
  await server.kill();
  await server.withLog((log) =>
    log.append(`user-${user.id}`, 1, [{ id: randomUUID(), type: 'UserErased', data: {}, metadata }]),
  );
  await server.start();
  expect(await wrappedKeyOf(server, user.id)).toBeUndefined();
  expect(filesWithKey(server.folder, key)).toEqual([]);
});

test('while a backup holds the embedded log, erasing does not claim success, and ends once the backup does', async () => {
  const node = TEST_EVENTSTORE_URL ? await Grantlog.start({ store: 'embedded' }) : server;
  const caller = await Admin.as(node);
  const user = await createUser(caller, 'backup@acme.example');
  const key = await wrappedKeyOf(node, user.id);
  const backup = new Database(join(node.dataDir, 'events.db'), { readonly: true });
  backup.exec('BEGIN; SELECT count(*) FROM events');
  expect(await caller.status('EraseUser', { name: user.name })).toBe('UNAVAILABLE');
  expect(await caller.status('GetSeal')).toBe('OK');
  backup.close();
  await until('the key to be gone', async () => filesWithKey(node.folder, key).length === 0);
});
