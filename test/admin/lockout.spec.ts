import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { Admin } from '../support/admin.js';
import { Cli } from '../support/cli.js';
import { deployment } from '../support/deployment.js';
import { cleanEnvironment, Grantlog } from '../support/grantlog.js';
import { caller, file, grant, inSeconds, mask } from './testing/requests.js';

const ADMIN = { name: 'clients/admin' };
const roles = ['grantlog:admin'];

let server: Grantlog;
let admin: Admin;

beforeAll(async () => {
  // None of these can stand in for the administrator.
  const clients = [
    caller('acme-admin', { tenant: 'acme', roles }),
    caller('no-scope', { roles, scope: 'read' }),
    caller('negated', { roles, abilities: [{ id: 'grantlog:key:read', negation: true }] }),
  ];
  server = await Grantlog.start({ config: deployment({ clients }) });
  admin = await Admin.as(server);
});

const recover = (id: string, env = {}) => new Cli({ ...server.env, ...env }).json('admin', 'recover', '--client', id);

/** Without the command's own look for an embedded log, which would come first. */
function recoverDirectly(env) {
  const script = `
    import { recoverAdministrator } from '#application/runtime/recover';
    import { createLog } from '#platform/process/log';
    import { Settings } from '#platform/settings/settings';
    const settings = new Settings(process.env);
    await recoverAdministrator(settings, createLog(settings), 'negated');`;
  const options = { env: { ...cleanEnvironment(), ...server.env, ...env } };
  return promisify(execFile)(process.execPath, ['--input-type=module', '-e', script], options);
}

test.each([
  ['disabled', 'DisableClient', ADMIN],
  ['deleted', 'DeleteClient', ADMIN],
  ['stripped of its role', 'UpdateClient', { client: ADMIN, updateMask: mask('roles') }],
  ['stripped of its scope', 'UpdateClient', { client: ADMIN, updateMask: mask('scope') }],
  ['stripped of its grant type', 'UpdateClient', { client: ADMIN, updateMask: mask('grant_types') }],
  ['bound to DPoP', 'UpdateClient', { client: { ...ADMIN, dpopBoundAccessTokens: true } }],
  [
    'given a negation',
    'CreateAbilityGrant',
    grant(ADMIN.name, { id: 'grantlog:client:write', negation: true }, inSeconds(600)),
  ],
  ['stripped by a file', 'ApplyDeployment', file({ clients: [caller('admin', { roles: [] })] }, true)],
])('the last administrator cannot be %s', async (_how, rpc, request) => {
  expect(await admin.refusal(rpc, request)).toMatchObject({
    status: 'FAILED_PRECONDITION',
    message: expect.stringContaining('no administrator'),
  });
});

test('a create that is retried after a crash gives the first secret again', async () => {
  const request = { clientId: 'job', client: { type: 'm2m' }, requestId: 'f81d4fae-7dec-41d0-a765-00a0c91e6bf6' };
  const first = await admin.call('CreateClient', request);
  await server.kill();
  admin = admin.on(await server.start());
  expect(await admin.call('CreateClient', request)).toEqual(first);
  expect(JSON.stringify(await server.events())).not.toContain(request.requestId);
});

test('of six administrators that each disable themselves at once, one is left', async () => {
  const ids = ['admin', 'a1', 'a2', 'a3', 'a4', 'a5'];
  await admin.call('ApplyDeployment', file({ clients: ids.map((id) => caller(id, { roles })) }));
  const callers = await Promise.all(ids.map((id) => Admin.as(server, id)));
  const statuses = await Promise.all(
    callers.map((each, i) => each.status('DisableClient', { name: `clients/${ids[i]}` })),
  );
  expect([...statuses].sort()).toEqual(['FAILED_PRECONDITION', 'OK', 'OK', 'OK', 'OK', 'OK']);

  const left = statuses.indexOf('FAILED_PRECONDITION');
  await callers[left].call(
    'ApplyDeployment',
    file({ clients: [caller(ids[left], { roles: [] }), caller('heir', { roles })] }),
  );
  expect(await callers[left].status('ListTenants')).toBe('PERMISSION_DENIED');
  expect(await (await Admin.as(server, 'heir')).status('ListTenants')).toBe('OK');
});

test('the master key is the way back in, and nothing else is', async () => {
  const heir = await Admin.as(server, 'heir');
  await heir.call('DisableClient', { name: 'clients/negated' });
  // EventStoreDB lets a node keep running.
  if (!server.env.GRANTLOG_EVENTSTORE_URL) await server.stop();
  const elsewhere = {
    GRANTLOG_DATA_DIR: join(server.folder, 'other'),
    GRANTLOG_STREAM_PREFIX: `${server.env.GRANTLOG_STREAM_PREFIX ?? ''}x`,
  };
  await expect(recoverDirectly(elsewhere)).rejects.toThrow('There is no deployment here');
  await expect(recover('negated', { GRANTLOG_MASTER_KEY: Buffer.alloc(32).toString('base64') })).rejects.toThrow(
    'is wrong',
  );
  const recovered = [await recover('negated'), await recover('rescue')];
  if (!server.running) await server.start();

  for (const { client_id, client_secret } of recovered) {
    expect(await (await Admin.as(server, client_id, client_secret)).status('ListSigningKeys')).toBe('OK');
  }
  await expect(Admin.as(server, 'negated')).rejects.toThrow('401');
  const created = (await server.events()).find(({ stream }) => stream === 'client-rescue');
  expect(created.metadata.actor).toEqual({ kind: 'system', id: 'recovery' });
}, 120_000);
