import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { decodeJwt } from 'jose';
import { Vault } from '#platform/crypto/vault';
import { readKeyring, readRootKey } from '#platform/keys/root-key';
import { SigningKeys } from '#platform/keys/signing-keys';
import { Store } from '#platform/store/store';
import { exchange, EXCHANGE, IN_ACME, jtiOf, timestamp } from '../audit/scene.js';
import { mainOf, Visitor } from '../console/support/world.js';
import { createUser } from '../proof/helpers.js';
import { Admin } from '../support/admin.js';
import { Cli } from '../support/cli.js';
import { ADA, client, deployment } from '../support/deployment.js';
import { Grantlog } from '../support/grantlog.js';
import { App } from '../support/oauth.js';

const HOURS = 3600;
const [FIRST, SECOND] = ['grantlog-00000001.jsonl.gz', 'grantlog-00000002.jsonl.gz'];
const AUDREY = { email: 'audrey@acme.example', password: ADA.password };

let server: Grantlog, admin: Admin, cli: Cli, folder: string, offset: number;
let erin, machine: string, grandchild: string, lasting: string, tokens, questions: [string, object][], before, seal;

const now = () => Date.now() + offset * 1000;
function setClock(hours: number) {
  offset = hours * HOURS;
  server.setClock(offset);
}

const lend = (caller: Admin, file: string) =>
  caller.call('LendArchiveFile', { file, content: readFileSync(join(folder, file)) });

/** Every page of an answer as one, less the time at which it was asked. It lends the files that are asked for. */
async function ask(rpc: string, request: object, caller = admin) {
  let whole;
  for (let pageToken = ''; !whole || pageToken;) {
    const page = await caller.call(rpc, { ...request, pageToken }).catch(async (error) => {
      if (error.reason !== 'ARCHIVE_FILE_NEEDED') throw error;
      await lend(caller, error.about.name);
    });
    if (!page) continue;
    const { nextPageToken = '', stamp: _stamp, ...answer } = page;
    if (answer.verdict) answer.verdict.time = undefined;
    for (const list of whole ? ['events', 'exposures', 'entries'] : []) whole[list]?.push(...answer[list]);
    whole = whole ? { ...whole, incomplete: whole.incomplete ?? answer.incomplete } : answer;
    pageToken = nextPageToken;
  }
  return whole;
}

async function askAll(more = {}) {
  const answers = [];
  for (const [rpc, request] of questions) answers.push(await ask(rpc, { ...request, ...more }));
  return answers;
}

/** What someone who has stolen the server's key could make of a token: one with another id from the same instant. */
function forged(token: string, claims = {}) {
  return server.withLog(async (log) => {
    const [store, vault, real] = [new Store(log), new Vault(), decodeJwt(token)];
    const { keyring } = await readKeyring(store);
    const master = server.env.GRANTLOG_MASTER_KEY ?? readFileSync(join(server.dataDir, 'master.key'), 'utf8');
    vault.unlock(await readRootKey(store, keyring.rootKeyId, Buffer.from(master, 'base64')));
    const key = keyring.keys.find(({ alg }) => alg === 'RS256');
    return new SigningKeys(vault).sign(key, 'at+jwt', { ...real, jti: `${real.jti.slice(0, -8)}00000000`, ...claims });
  });
}
const ALARM = /^signing key \S+ signed this token, .*: the key has leaked, or .* from an older backup$/;

const erinsData = async (...flags: string[]) => {
  const { events, incomplete } = await cli.json('user', 'export', erin.id, '--tenant', 'acme', ...flags);
  return { events: events.filter(({ type }) => type !== 'UserDataExported'), incomplete };
};

beforeAll(async () => {
  const auditor = { scope: 'grantlog:admin', roles: ['grantlog:auditor'] };
  const config = deployment({
    tenants: [{ id: 'beta' }],
    clients: [
      client('beta.auditor', 'm2m', { ...auditor, tenant: 'beta' }),
      client('gateway', 'm2m', { grant_types: ['client_credentials', EXCHANGE] }),
      client('lasting', 'm2m', { access_token_lifetime: 24 * HOURS }),
    ],
  });
  server = await Grantlog.prepare({ config });
  setClock(-24 * 60);
  await server.start();
  [cli, folder, admin] = [Cli.of(server), join(server.folder, 'archive'), await Admin.as(server)];

  erin = await createUser(admin, 'erin@acme.example');
  await createUser(admin, AUDREY.email, { roles: ['grantlog:auditor'] }).then(({ login }) =>
    Object.assign(AUDREY, login),
  );
  const [web, gateway] = [new App(server, 'web'), new App(server, 'gateway')];
  await web.signIn(IN_ACME, { user: { ...erin.login, password: 'not the password' } }).catch(() => undefined);
  tokens = await web.signIn({ ...IN_ACME, scope: 'openid offline_access' }, { user: erin.login });
  const refreshed = (await web.refresh(tokens.refresh_token)).json;
  await web.revoke(refreshed.access_token);
  machine = await gateway.machineToken();
  grandchild = await exchange(server, await exchange(server, machine));
  await gateway.revoke(grandchild);
  const during = timestamp(now());

  setClock(-3);
  const between = now() - 1000;
  await web.signIn(IN_ACME);
  // The first file ends here.
  await (await Admin.as(server)).call('GetSeal');
  await new App(server, 'billing').machineToken();
  setClock(0);
  lasting = await new App(server, 'lasting').machineToken();
  admin = await Admin.as(server);
  const until = { endTime: timestamp(now() + 1) };

  const { events } = await ask('GetHistory', { token: tokens.access_token });
  const { grant, session } = events.find(({ type }) => type === 'GrantAuthorized');
  const history = (of): [string, object] => ['GetHistory', { ...of, ...until, pageSize: 4 }];
  questions = [
    ...[machine, jtiOf(grandchild), tokens.access_token, tokens.id_token, tokens.refresh_token].map((token) =>
      history({ token }),
    ),
    ...[{ grant }, { session }, { user: erin.id }, { client: 'gateway' }, { tenant: 'acme', newestFirst: true }].map(
      history,
    ),
    ['SearchEvents', { filter: until, pageSize: 7 }],
    ['SearchEvents', { filter: { types: ['LoginFailed'] } }],
    ...[machine, grandchild, refreshed.access_token].map((token): [string, object] => [
      'GetTokenAsOf',
      { token, time: during },
    ]),
    ['ListBlastRadius', { leak: { user: erin.id } }],
    ['ListBlastRadius', { leak: { client: 'gateway' } }],
    ['ReviewAccess', { tenant: 'acme', time: timestamp(between), dormantDays: 1 }],
  ];
  before = {
    answers: await askAll(),
    erin: await erinsData(),
    story: await cli.ok('audit', 'grant', grant, '--jsonl'),
  };
  before.grant = grant;
  seal = (await cli.json('audit', 'seal')).token;

  for (const time of [between, now()]) {
    await cli.ok('store', 'archive', '--before', new Date(time).toISOString(), '--to', folder);
  }
  await admin.call('RebuildProjections');
}, 180_000);

describe('without the archive', () => {
  test('each of those questions says that its answer may be incomplete, and none accuses anyone', async () => {
    expect(readdirSync(folder)).toEqual([FIRST, SECOND]);
    for (const [rpc, request] of questions) {
      const said = await ask(rpc, request).then(
        ({ incomplete }) => incomplete?.notice,
        ({ message }) => message,
      );
      expect([rpc, said]).toEqual([
        rpc,
        expect.stringMatching(
          /^(This answer may be incomplete|the log has no such \w+, but it may be in the archive): events that had ended before \S+ have been archived/,
        ),
      ]);
    }
  });

  test('an answer that is certainly whole does not say so', async () => {
    const whole: [string, object][] = [
      ['GetHistory', { token: lasting }],
      ['GetHistory', { client: 'spa' }],
      ['GetHistory', { client: 'billing', startTime: timestamp(now()) }],
      ['SearchEvents', { filter: { types: ['UserCreated'], subject: erin.id } }],
      ['GetTokenAsOf', { token: lasting }],
      ['ListBlastRadius', { leak: { user: erin.id }, activeOnly: true }],
    ];
    for (const [rpc, request] of whole)
      expect([request, (await ask(rpc, request)).incomplete ?? null]).toEqual([request, null]);
    const unknown = await admin.refusal('GetHistory', { token: '00000000-0000-7000-8000-000000000000' });
    expect(unknown.message).toBe('the log has no such token');
  });

  test('a forged token that could not have been archived raises the alarm, though its id looks archived', async () => {
    const said = async (token) => (await admin.refusal('GetHistory', { token: await token })).message;

    expect(await said(forged(machine, { exp: Math.floor(now() / 1000) + HOURS }))).toMatch(ALARM);
    expect(await said(forged(machine))).toMatch(/^the log has no such token, but it may be in the archive/);
  });

  test('the command line says so in text and HTML, and beside CSV', async () => {
    const user = (...flags: string[]) => cli.run('audit', 'user', erin.id, ...flags);
    const blast = cli.run('audit', 'blast-radius', '--user', erin.id, '--csv');
    const [text, page, csv, data] = await Promise.all([user(), user('--html'), blast, erinsData()]);

    expect(text.stdout).toMatch(/may be incomplete: .* Add --archive DIR/);
    expect(page.stdout).toContain('may be incomplete');
    expect(csv.stdout).not.toContain('may be incomplete');
    expect(csv.stderr).toMatch(/^This answer may be incomplete/);
    expect(data.incomplete.notice).toContain('may be incomplete');
  });

  test('an export says what it leaves unchecked, and an older seal is not taken as proved', async () => {
    await cli.ok('audit', 'export', '--out', 'log.jsonl');
    const offline = new Cli({}, server.folder);
    const verify = (...flags: string[]) => offline.run('audit', 'verify', 'log.jsonl', ...flags);
    const [alone, whole] = await Promise.all([verify(), verify('--seal', seal, '--archive', folder)]);

    expect(alone).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(/Not checked: \d+ events .* 2 files; give it with --archive/),
    });
    expect(whole).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(/archive is intact.*\n.*\nThe kept seal matches: nothing up to/),
    });
  });
});

describe('with the archive', () => {
  test('a file that is missing, or not the one that the log names, is an error', async () => {
    const damaged = join(server.folder, 'damaged');
    cpSync(folder, damaged, { recursive: true });
    const bytes = readFileSync(join(folder, FIRST));
    bytes[100] ^= 1;
    writeFileSync(join(damaged, FIRST), bytes);
    const token = (where: string) => cli.fails('audit', 'token', jtiOf(machine), '--archive', where);

    expect(await Promise.all([token(server.folder), token(damaged)])).toEqual([
      expect.stringContaining(`needs the archive file ${FIRST}, which is missing from`),
      expect.stringContaining(`${join(damaged, FIRST)}, but it is not the file that the log names`),
    ]);
    const refused = (request: object) => admin.status('LendArchiveFile', { file: FIRST, content: bytes, ...request });
    expect(await refused({})).toBe('FAILED_PRECONDITION');
    expect(await refused({ file: join(folder, FIRST) })).toBe('NOT_FOUND');
    expect(await refused({ offset: 5 })).toBe('INVALID_ARGUMENT');
    expect(await refused({ content: Buffer.concat([bytes, bytes]) })).toBe('INVALID_ARGUMENT');
  });

  test('a follower is asked for a file, and goes on once it has come in pieces', async () => {
    const stream = admin.stream('FollowEvents', {
      filter: { client: 'billing', types: ['MachineTokenIssued'] },
      after: '',
      lendArchive: true,
    });
    const asked = [];
    for await (const { neededFile, events } of stream) {
      if (events.length > 0) break;
      if (!neededFile) continue;
      const [file, bytes] = [neededFile.name, readFileSync(join(folder, neededFile.name))];
      asked.push(file);
      await admin.call('LendArchiveFile', { file, content: bytes.subarray(0, 99) });
      await admin.call('LendArchiveFile', { file, offset: 99, content: bytes.subarray(99) });
    }
    stream.on('error', () => undefined).cancel();
    expect(asked).toEqual([SECOND]);
  });

  test("a person's data is what it was, and so is a story at the command line", async () => {
    expect(await erinsData('--archive', folder)).toEqual(before.erin);
    expect(await cli.run('audit', 'grant', before.grant, '--jsonl', '--archive', folder)).toEqual({
      code: 0,
      stdout: before.story,
      stderr: '',
    });
  });

  test('every question has the answer that it had', async () => {
    expect(await askAll({ lendArchive: true })).toEqual(before.answers);
  });

  test('a forged token that has expired raises the alarm', async () => {
    await expect(ask('GetHistory', { token: await forged(machine), lendArchive: true })).rejects.toThrow(ALARM);
  });

  test("a tenant's auditor sees nothing of another tenant, and a caller who may not audit lends nothing", async () => {
    const outsider = await Admin.as(server, 'beta.auditor');
    expect(await outsider.status('GetHistory', { grant: before.grant, lendArchive: true })).toBe('NOT_FOUND');
    const { events } = await ask('SearchEvents', { lendArchive: true }, outsider);
    expect(new Set(events.map(({ tenant }) => tenant))).toEqual(new Set(['beta']));

    const { clientSecret } = await admin.call('CreateClient', {
      clientId: 'idle',
      client: { type: 'm2m', scope: ['grantlog:admin'] },
    });
    await expect(lend(await Admin.as(server, 'idle', clientSecret), FIRST)).rejects.toMatchObject({
      status: 'PERMISSION_DENIED',
    });
  });
});

describe("with the server's own folder", () => {
  beforeAll(async () => {
    await server.stop();
    const own = join(server.folder, 'own');
    cpSync(folder, own, { recursive: true });
    rmSync(join(own, SECOND));
    server.env.GRANTLOG_ARCHIVE_DIR = own;
    admin = admin.on(await server.start());
  }, 60_000);

  test('the console reaches it, and names a file that it lacks', async () => {
    const visitor = await Visitor.signIn(server, { tenant: 'acme', ...AUDREY });
    const story = mainOf(await visitor.get(`/audit/grant/${before.grant}`));
    expect(story).toContain('erin@acme.example signed in');
    expect(story).not.toContain('may be incomplete');

    for (const path of ['/audit', '/audit?format=csv']) {
      expect((await visitor.get(path)).text).toMatch(new RegExp(`may be incomplete.*${SECOND} is missing`));
    }
  });

  test('an erased person stays erased in archived events', async () => {
    await admin.call('EraseUser', { name: erin.name });
    const { events } = await ask('GetHistory', { grant: before.grant });

    expect(events.map(({ type }) => type)).toContain('GrantAuthorized');
    expect(JSON.stringify(events)).not.toMatch(/erin@|127\.0\.0\.1"/);
  });
});
