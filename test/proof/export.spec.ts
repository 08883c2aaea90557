import { createHash, createPublicKey, randomBytes, verify } from 'node:crypto';
import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Admin } from '../support/admin.js';
import { Cli } from '../support/cli.js';
import { client, deployment } from '../support/deployment.js';
import { Grantlog } from '../support/grantlog.js';
import { App } from '../support/oauth.js';
import { exportAndVerify, sealsOf, until } from './helpers.js';

const auditor = (id, fields = {}) =>
  client(id, 'm2m', { scope: 'grantlog:admin', roles: ['grantlog:auditor'], ...fields });
const config = deployment({
  tenants: [{ id: 'globex', users: [{ email: 'gus@globex.example' }] }],
  clients: [
    auditor('auditor'),
    auditor('globex-auditor', { tenant: 'globex' }),
    client('powerless', 'm2m', { scope: 'grantlog:admin' }),
  ],
});

let server: Grantlog, cli: Cli, offline: Cli, lines: string[];
const path = (name) => join(server.folder, name);
const linesOf = (name) => readFileSync(path(name), 'utf8').trimEnd().split('\n');

beforeAll(async () => {
  server = await Grantlog.start({ config });
  [cli, offline] = [Cli.of(server, 'auditor'), new Cli({}, server.folder)];
  await new App(server, 'web').signIn({ tenant_name: 'acme' });
  await cli.ok('audit', 'export', '--out', 'first.jsonl');
  lines = linesOf('first.jsonl');
});

test("an export holds every event in the log's order, and no key stream", async () => {
  const events = lines.map((line) => JSON.parse(line)).filter(({ stream }) => stream !== 'seals');
  // The sign-in's handover is recorded on a timer, before the export or after.
  const exported = ({ id, type }) => type !== 'HandoversSettled' || events.some((event) => event.id === id);
  const stored = (await server.events(/^seals$/)).filter(exported);
  expect(events).toEqual(stored.map(({ position: _position, ...event }) => event));
  expect(lines.join()).not.toMatch(/userkey-|rootkey-|ada@acme/);
  expect(statSync(path('first.jsonl')).mode & 0o777).toBe(0o600);
  expect(await offline.json('audit', 'verify', 'first.jsonl')).toMatchObject({ ok: true, events: events.length });
});

test('a verifier written from the documentation alone agrees', () => {
  const sha256 = (bytes) => createHash('sha256').update(bytes).digest();
  let [segment, previous, revision, total] = [[], null, 0, 0];
  for (const line of lines) {
    const { id, stream, type, data, ...record } = JSON.parse(line);
    if (stream !== 'seals') {
      segment.push({ id, hash: sha256(line) });
      continue;
    }
    const hash = sha256(Buffer.from(line).subarray(0, -103)).toString('base64url');
    const key = createPublicKey({ format: 'jwk', key: { kty: 'OKP', crv: 'Ed25519', x: data.key } });
    const statement = `grantlog-1:${type}:${stream}:${record.revision}:${hash}:${data.key}`;
    expect(verify(null, Buffer.from(statement), key, Buffer.from(data.signature, 'base64url'))).toBe(true);
    expect([record.revision, data.previous, data.total]).toEqual([revision++, previous, (total += segment.length)]);
    if (type === 'LogSealed') {
      expect(data.digest).toBe(sha256(Buffer.concat(segment.map((event) => event.hash))).toString('base64url'));
      const entries = segment.map((event) => event.id.replaceAll('-', '') + event.hash.toString('hex', 0, 8));
      expect(Buffer.from(data.entries, 'base64url').toString('hex')).toBe(entries.join(''));
    }
    [segment, previous] = [[], hash];
  }
  expect(JSON.parse(lines.at(-1)).type).toBe('ExportEnded');
});

test('verify fails on a changed event, and names its line and id', async () => {
  const index = lines.findIndex((line) => line.includes('"SessionStarted"'));
  const { id } = JSON.parse(lines[index]);
  writeFileSync(path('bad.jsonl'), lines.with(index, lines[index].replace('"password"', '"provider"')).join('\n'));
  const { code, stdout } = await offline.run('audit', 'verify', 'bad.jsonl');
  expect([code, stdout.split('\n')[0]]).toEqual([1, `FAILED: bad.jsonl, line ${index + 1}: event ${id} was changed.`]);
  const json = await offline.run('audit', 'verify', 'bad.jsonl', '--json');
  expect([json.code, JSON.parse(json.stdout)]).toMatchObject([
    1,
    { ok: false, fault: { kind: 'changed', line: index + 1, event_id: id } },
  ]);
});

test('a file, seal or tenant that cannot be used is explained', async () => {
  expect(await cli.fails('audit', 'export', '--out', 'all.jsonl', '--tenant', '')).toMatch("Give a tenant's id");
  expect(await offline.fails('audit', 'verify', 'absent.jsonl')).toBe(
    'Cannot read absent.jsonl: no such file or directory.',
  );
  expect(await offline.fails('audit', 'verify', 'first.jsonl', '--seal', 'grantlog.yaml')).toMatch('no whole seal');
  expect(await cli.fails('audit', 'export', '--out', 'absent/log.jsonl')).toBe(
    'Cannot write absent/log.jsonl: no such file or directory.',
  );
});

test('new events are sealed with nobody asking', async () => {
  await new App(server, 'billing').machineToken();
  // Counted each time, since a handover may be written meanwhile.
  await until('a seal of the new token', async () => {
    const { length } = await server.events(/^seals$/);
    return (await sealsOf(server)).at(-1).data.total === length;
  });
});

test("an auditor of one tenant gets an extract that verifies, and none of another tenant's events", async () => {
  const confined = Cli.of(server, 'globex-auditor');
  const seal = (await confined.ok('audit', 'seal')).trim();
  await confined.ok('audit', 'export', '--out', 'globex.jsonl');
  const records = linesOf('globex.jsonl').map((line) => JSON.parse(line));
  const events = records.filter(({ stream }) => stream !== 'seals-globex~1');
  const theirs = (await server.events()).filter(({ metadata }) => metadata.tenant === 'globex');
  expect(events.map(({ id }) => id)).toEqual(theirs.map(({ id }) => id));
  expect(events.map(({ type }) => type)).toContain('UserCreated');
  expect(JSON.stringify(records)).not.toContain('acme');
  const verdict = await offline.json('audit', 'verify', 'globex.jsonl', '--seal', seal);
  expect(verdict).toMatchObject({ ok: true, tenant: 'globex' });
});

test('a refused export leaves the file that was there, and no other', async () => {
  writeFileSync(path('kept.jsonl'), 'earlier');
  const before = readdirSync(server.folder);
  const flags = ['--out', 'kept.jsonl', '--tenant', 'acme'];
  expect(await Cli.of(server, 'globex-auditor').fails('audit', 'export', ...flags)).toMatch('grantlog:audit:read');
  expect([readdirSync(server.folder), linesOf('kept.jsonl')]).toEqual([before, ['earlier']]);
  const powerless = await Admin.as(server, 'powerless');
  for (const rpc of ['ExportLog', 'GetSeal']) expect(await powerless.status(rpc)).toBe('PERMISSION_DENIED');
});

test('a kept seal still holds after the signing keys are rotated and withdrawn, and the master key is rotated', async () => {
  writeFileSync(path('kept.seal'), Buffer.from(`\uFEFF${await cli.ok('audit', 'seal', '--json')}`, 'utf16le'));
  const admin = await Admin.as(server);
  const { signingKeys } = await admin.call('ListSigningKeys');
  await admin.call('RotateSigningKeys');
  for (const { name } of signingKeys) await (await Admin.as(server)).call('WithdrawSigningKey', { name });
  await server.stop();
  // The embedded store keeps its master key in a file, and makes the next one itself.
  const next = server.env.GRANTLOG_MASTER_KEY && randomBytes(32).toString('base64');
  await new Cli({ ...server.env, GRANTLOG_NEW_MASTER_KEY: next }).ok('master-key', 'rotate');
  server.env.GRANTLOG_MASTER_KEY = next;
  await server.start();

  const verdict = await exportAndVerify(server, '--seal', 'kept.seal');
  expect(verdict.ok).toBe(true);
  expect(verdict.events).toBeGreaterThan(verdict.kept_seal_events);
});
