// The largest things that the limits allow must work in a heap of 256 MB, and anything larger must be refused.
import { Admin } from '../support/admin.js';
import { ADA, client } from '../support/deployment.js';
import { send } from '../support/http.js';
import { App } from '../support/oauth.js';
import { expectReady, smallServer } from './support/server.js';
import { many, padded, text, uri } from './support/sizes.js';

const MIB = 1024 * 1024;

describe('a deployment file at start-up', () => {
  const failure = async (config) => (await (await smallServer({ config })).failedStart()).message.slice(0, 600);
  const filled = (yaml: string, bytes: number) => `${yaml}#`.padEnd(bytes, '.');
  const users = (count) =>
    `tenants:\n- id: acme\n  users:\n${many(count, (i) => `  - email: u${i}@acme.example\n    name: U ${i}\n    email_verified: true\n`).join('')}`;

  test('may have 4 MiB, and no more', async () => {
    const logo = `data:image/png;base64,${text(99_000)}`;
    const yaml = JSON.stringify({
      tenants: many(42, (i) => ({ id: `t${i}`, logo })),
      clients: [client('admin', 'm2m', { scope: 'grantlog:admin', roles: ['grantlog:admin'] })],
    });
    const server = await (await smallServer({ config: filled(`${yaml}\n`, 4 * MIB) })).start();
    expect((await (await Admin.as(server)).call('GetTenant', { name: 'tenants/t41' })).logo).toBe(logo);
    expect(await failure(filled('', 4 * MIB + 1))).toContain('larger than 4 MiB');
  });

  test('with 8,000 users is read to its last line', async () => {
    expect(await failure(`${users(8000)}  - email: none\n`)).toContain('users[8000].email must be an email address');
  });

  test.each([
    ['users', users(55_000)],
    ['aliases', `a: &a [${'1,'.repeat(5000)}]\nclients: [${'*a,'.repeat(500)}]`],
    ['small values', `clients: [${'1,'.repeat(2 * MIB - 10)}]`],
  ])('with more %s than this heap can hold is refused with a message', async (_what, yaml) => {
    expect(await failure(yaml)).toContain("too many entries for Node's heap");
  });

  test('with 250,000 faults is refused for the first', async () => {
    expect(await failure(']'.repeat(250_000))).toContain(':1: is not valid YAML');
  });

  test('may be nested 64 deep, and no more', async () => {
    const deep = (levels) => `x: ${'['.repeat(levels - 1)}${']'.repeat(levels - 1)}`;
    expect(await failure(deep(64))).toContain('x is not a known key');
    expect(await failure(deep(65))).toContain('nested more than 64 deep');
  });
});

describe('a running server', () => {
  let server, admin: Admin;
  const apply = (file) => admin.call('ApplyDeployment', { contents: JSON.stringify(file) });
  beforeAll(async () => (admin = await Admin.as((server = await (await smallServer()).start()))));
  afterEach(() => expectReady(server));

  test('checks a file of 4 MiB of users', async () => {
    const users = many(36_000, (i) => ({
      email: `user-${i}@acme.example`,
      name: `User ${i} ${text(34)}`,
      email_verified: true,
    }));
    const contents = JSON.stringify({ tenants: [{ id: 'many', users }] }).padEnd(4 * MIB);
    const refusal = await admin.refusal('ApplyDeployment', {
      contents: contents.replace(/\]\}\]\}/, ',{"email":"user-0@acme.example"}]}]}'),
      validateOnly: true,
    });
    expect(refusal).toMatchObject({ status: 'INVALID_ARGUMENT', message: expect.stringContaining('users[36000]') });
  });

  const tenantsOf = (count, item) => `{"tenants":[${many(count, () => `{"users":[${many(49_990, () => item)}]}`)}]}`;

  test.each([
    ['nearly 200,000 faults', () => tenantsOf(4, '1'), /users\[0\]/],
    ['just over 200,000 values', () => `[${'1,'.repeat(199_999)}1]`, /more than 200000 values/],
    ['8 MiB of faults', () => tenantsOf(80, '1'), /more than 200000 values/],
    ['8 MiB of empty objects', () => tenantsOf(55, '{}'), /more than 200000 values/],
    ['8 MiB of brackets', () => '['.repeat(4e6) + ']'.repeat(4e6), /nested more than 40/],
  ])('refuses a file of %s', async (_what, contents, words) => {
    expect(await admin.refusal('ApplyDeployment', { contents: contents() })).toMatchObject({
      status: 'INVALID_ARGUMENT',
      message: expect.stringMatching(words),
    });
  });

  test('refuses a list of a million entries', async () => {
    const request = { clientId: 'long', client: { type: 'spa', redirectUris: many(1e6, () => '') } };
    expect(await admin.status('CreateClient', request)).toBe('INVALID_ARGUMENT');
  });

  const create = (clientId, fields) =>
    admin.refusal('CreateClient', { clientId, client: { type: 'backend', ...fields } });
  const tooLong = { status: 'INVALID_ARGUMENT', message: expect.stringContaining('300000') };

  test("stores 300,000 characters of a client's settings, and no more", async () => {
    const uris = many(100, (i) => uri(2000, i));
    const lists = (count) => ({ redirectUris: uris, postLogoutRedirectUris: uris.slice(0, count) });
    expect(await create('wide', lists(49))).toMatchObject({ status: 'OK' });
    expect(await create('wider', lists(50))).toMatchObject(tooLong);
  });

  test('refuses a client whose event would be larger than one append to the log', async () => {
    const uris = many(100, (i) => `https://app.example/${i}?`.padEnd(2000, '"'));
    const allowedOrigins = many(100, (i) => `https://${i}`.padEnd(2000, '.example'));
    const resources = many(100, (i) => uri(500, i));
    expect(
      await create('widest', { redirectUris: uris, postLogoutRedirectUris: uris, allowedOrigins, resources }),
    ).toMatchObject(tooLong);
  });

  test('issues 128 of the largest access tokens at once, and takes them back', async () => {
    const resources = many(10, (i) => uri(500, i));
    const scope = many(200, (i) => `s${i}`.padEnd(19, '.')).join(' ');
    const roles = many(50, (i) => `r${i}`.padEnd(64, '.'));
    const id = text(128);
    await apply({
      tenants: [{ id: 'big', roles: roles.map((role) => ({ id: role })) }],
      clients: [client(id, 'm2m', { scope, resources, roles, tenant: 'big' })],
    });
    const app = new App(server, id);
    const tokens = await Promise.all(many(128, () => app.machineToken({ resource: resources })));
    expect(new Set(tokens).size).toBe(128);
    expect((await app.introspect(tokens[0])).active).toBe(true);
    expect((await admin.call('GetTokenAsOf', { token: tokens[0] })).verdict.active).toBe(true);
    expect((await app.revoke(tokens[0])).status).toBe(200);
    expect((await app.introspect(tokens[0])).active).toBe(false);
  });

  test('reads a token of 20,000 characters, and no longer one', async () => {
    const introspect = (length) => new App(server, 'billing').introspect(text(length));
    expect(await introspect(20_000)).toEqual({ active: false });
    await expect(introspect(20_001)).rejects.toThrow('longer than 20000');
  });

  test('refuses a resource whose characters would make a token larger than that', async () => {
    await expect(
      apply({ clients: [client('wordy', 'm2m', { resources: ['https://api.example/語'] })] }),
    ).rejects.toThrow('ASCII');
  });

  test('serves a user with 1,000 large abilities and 50 roles that are as full, and grants no more', async () => {
    const email = 'able@acme.example';
    const roles = many(50, (i) => `full-${i}`);
    const large = (id) => ({ id, condition: padded(65_536) });
    for (const id of roles)
      await apply({ tenants: [{ id: 'acme', roles: [{ id, abilities: many(7, (i) => large(`${id}-${i}`)) }] }] });
    const abilities = many(1000, (i) => ({ id: `own-${i}`, condition: padded(410) }));
    await apply({ tenants: [{ id: 'acme', users: [{ ...ADA, email, roles, abilities }] }] });

    const { access_token } = await new App(server, 'web').signIn({ tenant_name: 'acme' }, { user: { ...ADA, email } });
    const { text: answer } = await send(`${server.url}/token`, {
      headers: { authorization: `Bearer ${access_token}` },
    });
    expect(answer.match(/"(own|full)-\d+-?\d*","condition"/g)).toHaveLength(1350);
    const name = `tenants/acme/users/${email}`;
    expect(
      await admin.call('CheckAbility', { name, abilityId: 'own-999', subject: JSON.stringify(padded(410)) }),
    ).toMatchObject({ allowed: true });

    const grant = (parent, condition) =>
      admin.refusal('CreateAbilityGrant', {
        parent,
        abilityGrant: { ability: { id: 'more', condition: JSON.stringify(condition) } },
      });
    expect((await grant(name, { a: 1 })).message).toContain('at most 1000 abilities');
    expect((await grant('tenants/acme/roles/full-0', padded(65_536))).message).toContain('at most 500000 characters');
  }, 120_000);
});
