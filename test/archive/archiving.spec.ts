import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { databaseOf, manifestOf } from '../frozen/fixtures.js';
import { createUser, wrappedKeyOf } from '../proof/helpers.js';
import { Admin } from '../support/admin.js';
import { Cli } from '../support/cli.js';
import { client, deployment } from '../support/deployment.js';
import { eventually } from '../support/eventually.js';
import { Grantlog } from '../support/grantlog.js';
import { App, isActive } from '../support/oauth.js';

const HOURS = 3600;

let server: Grantlog, cli: Cli, folder: string, seal: string, person;
let [offset, ended, alive] = [0, {}, {}];

const now = () => new Date(Date.now() + offset * 1000).toISOString();
function moveClock(seconds: number) {
  offset += seconds;
  server.setClock(offset);
}
const archive = (...flags: string[]) => ['store', 'archive', '--before', now(), '--to', folder, ...flags];
const archivedText = (from = folder) =>
  readdirSync(from).map((name) => gunzipSync(readFileSync(join(from, name))).toString());
const idsIn = (text: string) => text.match(/(?<=^\{"id":")[\w-]+/gm);
const jtiOf = (token: string) => JSON.parse(Buffer.from(token.split('.')[1], 'base64url').toString()).jti;

async function exported(...flags: string[]) {
  return cli.ok('audit', 'export', '--out', '-', ...flags);
}

async function liveAnswers(node: Grantlog) {
  const active = async (tokens) =>
    Object.fromEntries(await Promise.all(Object.entries(tokens).map(async ([k, v]) => [k, await isActive(node, v)])));
  return active({ ...ended, ...alive });
}

const LIVE_ANSWERS = { machine: false, person: false, lasting: true, revoked: false };

beforeAll(async () => {
  const clients = [
    client('brief', 'backend', { refresh_token_lifetime: HOURS, offline_token_lifetime: 720 * HOURS }),
    client('lasting', 'm2m', { access_token_lifetime: 24 * HOURS }),
    client('auditor', 'm2m', { scope: 'grantlog:admin', roles: ['grantlog:auditor'] }),
  ];
  server = await Grantlog.prepare({
    config: deployment({ acme: { session_lifetime: HOURS }, clients }),
  });
  moveClock(-72 * HOURS);
  await server.start();
  cli = Cli.of(server);
  folder = join(server.folder, 'cold', 'archive');

  person = await createUser(await Admin.as(server), 'erin@acme.example');
  const web = new App(server, 'brief');
  ended = {
    machine: await new App(server, 'billing').machineToken(),
    person: (await web.signIn({}, { user: person.login })).access_token,
  };
  person.offline = await web.signIn({ scope: 'openid offline_access' }, { user: person.login });
  person.revoked = await web.signIn({ scope: 'openid offline_access' }, { user: person.login });
  await web.revoke(person.revoked.refresh_token);

  moveClock(70 * HOURS);
  const lasting = new App(server, 'lasting');
  alive = { lasting: await lasting.machineToken(), revoked: await lasting.machineToken() };
  await lasting.revoke(alive.revoked);
  moveClock(2 * HOURS);
  seal = (await cli.json('audit', 'seal')).token;
}, 120_000);

test('a future time, a folder that is a file, and a caller who may only read are refused', async () => {
  const file = join(server.folder, 'grantlog.yaml');
  const answers = await Promise.all([
    cli.fails('store', 'archive', '--before', 'in 2 days', '--to', folder),
    cli.fails('store', 'archive', '--before', '1d', '--to', file),
    Cli.of(server, 'auditor').fails(...archive()),
  ]);
  expect(answers).toEqual([
    expect.stringMatching(/^--before \S+ is in the future/),
    expect.stringContaining(`Cannot write the archive to ${file}: it or a part of its path is a file`),
    expect.stringContaining('grantlog:audit:write'),
  ]);
  const reach = { before: { seconds: Math.floor(Date.now() / 1000) + HOURS } };
  expect(await (await Admin.as(server)).refusal('PrepareArchive', { reach })).toMatchObject({
    status: 'INVALID_ARGUMENT',
    message: expect.stringContaining('before is in the future'),
  });
});

test('a dry run says what then moves, and what lives stays', async () => {
  const flags = ['store', 'archive', '--before', '1h', '--to', folder];
  const before = await exported();
  const planned = await cli.json(...flags, '--dry-run');
  expect(readdirSync(server.folder)).not.toContain('cold');
  expect(planned.kinds.map(({ kind }) => kind)).toEqual(expect.arrayContaining(['issuance', 'grant', 'session']));

  expect((await cli.ok(...flags, '--dry-run')).split('\n')).toEqual(
    expect.arrayContaining([expect.stringMatching(/^ {2}grants: 3 events, /), 'Nothing was changed.']),
  );

  const done = await cli.json(...flags);
  expect(done).toMatchObject({ events: planned.events, bytes: planned.bytes, kinds: planned.kinds });
  expect(readdirSync(folder)).toEqual(['grantlog-00000001.jsonl.gz']);

  const rest = await exported();
  const [text] = archivedText();
  expect(
    idsIn(before)
      .slice(0, -1)
      .filter((id) => !text.includes(id) && !rest.includes(id)),
  ).toEqual([]);
  const inLog = (tokens) => Object.values(tokens).map((token) => rest.includes(jtiOf(token)));
  expect([inLog(ended), inLog(alive)]).toEqual([
    [false, false],
    [true, true],
  ]);
  expect(text).not.toContain(await wrappedKeyOf(server, person.id));
  expect(await liveAnswers(server)).toEqual(LIVE_ANSWERS);
});

test('the audit names who archived, and its index has forgotten what left', async () => {
  const admin = await Admin.as(server);
  const search = async (type) => (await admin.call('SearchEvents', { filter: { types: [type] } })).events;
  const summary = expect.stringMatching(/^\d+ events moved to the archive$/);
  expect(await search('LogArchived')).toMatchObject([{ summary, actor: { kind: 'client', id: 'admin' } }]);
  expect(await search('GrantAuthorized')).toHaveLength(2);
});

test('after a rebuild, nothing revoked is back and a living grant goes on', async () => {
  await cli.ok('projections', 'rebuild');
  const web = new App(server, 'brief');
  expect(await liveAnswers(server)).toEqual(LIVE_ANSWERS);
  expect((await web.refresh(person.revoked.refresh_token)).json.error).toBe('invalid_grant');
  expect((await web.refresh(person.offline.refresh_token)).status).toBe(200);
});

test("another deployment's folder is refused", async () => {
  const foreign = join(server.folder, 'foreign');
  mkdirSync(foreign);
  const text = archivedText()[0].replace(/"key":"[\w-]{43}"/, `"key":"${'A'.repeat(43)}"`);
  writeFileSync(join(foreign, 'grantlog-00000001.jsonl.gz'), gzipSync(text));
  expect(await cli.fails('store', 'archive', '--before', 'now', '--to', foreign)).toContain('is of another deployment');
});

test('an empty folder is refused after an earlier run, unless it is asked for', async () => {
  const flags = ['store', 'archive', '--before', 'now', '--to', 'another folder', '--dry-run'];
  const [refused, asked] = await Promise.all([cli.fails(...flags), cli.run(...flags, '--new-folder')]);
  expect(refused).toContain('another folder lacks grantlog-00000001.jsonl.gz');
  expect(asked).toMatchObject({ code: 0, stderr: expect.stringContaining('lacks 1 earlier file') });
});

test('a schedule archives by itself, and a seal from before verifies over it all', async () => {
  await server.stop();
  Object.assign(server.env, {
    GRANTLOG_ARCHIVE_DIR: folder,
    GRANTLOG_ARCHIVE_AFTER: '0s',
    GRANTLOG_ARCHIVE_EVERY: '1s',
  });
  await server.start();
  const token = await new App(server, 'billing').machineToken();
  moveClock(2 * HOURS);
  const admin = await Admin.as(server);
  const inLog = async () => (await admin.call('ExportLog')).some(({ lines }) => lines.includes(jtiOf(token)));
  await eventually(async () => expect(await inLog()).toBe(false));

  const rest = await exported();
  expect([rest.includes(jtiOf(token)), archivedText().join().includes(jtiOf(token))]).toEqual([false, true]);
  expect(await liveAnswers(server)).toEqual(LIVE_ANSWERS);
  writeFileSync(join(server.folder, 'rest.jsonl'), rest);
  expect(await cli.json('audit', 'verify', 'rest.jsonl', '--archive', folder, '--seal', seal)).toMatchObject({
    ok: true,
  });
}, 60_000);

test("the first release's log is archived too: its tokens are found, and its seal still verifies", async () => {
  const frozen = manifestOf('log-001');
  const old = await Grantlog.prepare({
    store: 'embedded',
    config: null,
    env: { GRANTLOG_ISSUER: frozen.issuer, GRANTLOG_MASTER_KEY: frozen.masterKey },
  });
  const to = join(old.folder, 'archive');
  const schedule = { GRANTLOG_ARCHIVE_DIR: to, GRANTLOG_ARCHIVE_AFTER: '1d', GRANTLOG_ARCHIVE_EVERY: '1s' };
  Object.assign(old.env, schedule);
  old.setClock((Date.parse(frozen.frozenAt) - Date.now()) / 1000 + 60 * 24 * HOURS);
  mkdirSync(old.dataDir);
  writeFileSync(join(old.dataDir, 'events.db'), databaseOf('log-001'));
  await old.start();
  await eventually(() => expect(old.stderr).toContain('"msg":"archived"'));

  const kinds = new Set((await old.events()).map(({ stream }) => stream.split('-')[0]));
  expect(['issuance', 'notice', 'grant', 'device', 'link', 'user'].filter((kind) => kinds.has(kind))).toEqual(['user']);
  const admin = await Admin.as(old, 'admin', frozen.secrets.admin);
  const jtis = archivedText(to)
    .join()
    .match(/(?<="accessToken":\{"jti":")[\w-]+/g);
  expect(jtis.length).toBeGreaterThan(5);
  for (const token of jtis) expect((await admin.call('GetHistory', { token })).subject.id).toBe(token);

  const chunks = await admin.call('ExportLog');
  writeFileSync(join(old.folder, 'rest.jsonl'), Buffer.concat(chunks.map(({ lines }) => lines)));
  const verify = ['audit', 'verify', 'rest.jsonl', '--archive', to, '--seal', frozen.seal];
  expect(await new Cli({}, old.folder).ok(...verify)).toContain('The kept seal matches');
}, 60_000);
