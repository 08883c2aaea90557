import { once } from 'node:events';
import { randomUUID } from 'node:crypto';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import { toFormat1 } from '#event-log/testing/format-1';
import { NO_STREAM } from '#event-log';
import { Admin } from '../support/admin.js';
import { Cli } from '../support/cli.js';
import { Grantlog } from '../support/grantlog.js';
import { App } from '../support/oauth.js';
import { exportAndVerify, sealsOf, until } from './helpers.js';

const unsealed = async (server) => (await server.events()).length - (await sealsOf(server)).at(-1).data.total;

test('start-up and shutdown leave nothing unsealed, so the next start appends nothing at all', async () => {
  const server = await Grantlog.start({ fromCommand: true });
  await server.kill();
  expect(await unsealed(server)).toBe(0);
  const before = [await server.events(), await sealsOf(server)];
  await (await server.start()).stop();
  expect([await server.events(), await sealsOf(server)]).toEqual(before);

  await server.start();
  await new App(server, 'billing').machineToken();
  await server.stop();
  expect(await unsealed(server)).toBe(0);
});

describe('on the embedded store', () => {
  let server: Grantlog;
  beforeAll(async () => void (server = await Grantlog.start({ store: 'embedded' })));

  test('a log that was rewritten and sealed again with the real keys fails against a kept seal only', async () => {
    await new App(server, 'billing').machineToken({ scope: 'write' });
    const { token } = await Cli.of(server).json('audit', 'seal');
    expect(await exportAndVerify(server, '--seal', token)).toMatchObject({ ok: true });
    await server.stop();

    const db = toFormat1(new Database(join(server.dataDir, 'events.db')));
    db.exec(`UPDATE events SET data = replace(data, '["write"]', '["read"]') WHERE type = 'MachineTokenIssued'`);
    const { seals } = db.prepare(`SELECT count(*) AS seals FROM events WHERE stream = 'seals'`).get();
    db.exec(`DELETE FROM events WHERE stream = 'seals'`);
    db.close();
    await server.start();
    for (let made = 0; made < seals; made++) await (await Admin.as(server)).call('GetSeal');

    expect(await exportAndVerify(server)).toMatchObject({ ok: true });
    const { code, stdout } = await new Cli({}, server.folder).run('audit', 'verify', 'log.jsonl', '--seal', token);
    expect([code, stdout]).toEqual([1, expect.stringContaining('the log was rewritten before this line')]);
  });

  describe('with a log too large to be on its way at once', () => {
    beforeAll(async () => {
      await server.stop();
      const metadata = { version: 1, time: Date.now(), actor: { kind: 'anonymous' }, requestId: 'filler' };
      const data = { reason: 'unknown_user', counts: [], filler: 'x'.repeat(400_000) };
      await server.withLog(async (log) => {
        for (let i = 0; i < 80; i++) {
          await log.append(`notice-${i}`, NO_STREAM, [{ id: randomUUID(), type: 'LoginFailed', data, metadata }]);
        }
      });
      await server.start();
    });

    test('exports wait for their readers, a fifth is refused, and cancelling makes room', async () => {
      const admin = await Admin.as(server);
      const unread = async () => {
        const call = admin.stream('ExportLog').on('error', () => {});
        await once(call, 'readable');
        return call;
      };
      const calls = [await unread(), await unread(), await unread()];
      // Had they not waited, they would have ended before this one.
      expect(await admin.status('ExportLog')).toBe('OK');
      calls.push(await unread());
      expect(await admin.status('ExportLog')).toBe('RESOURCE_EXHAUSTED');
      for (const call of calls) call.cancel();
      await until('room for an export', async () => (await admin.status('ExportLog')) === 'OK');
    });

    test('an export that is interrupted, or whose server dies, leaves no file', async () => {
      const files = () => readdirSync(server.folder).filter((name) => name.startsWith('big.jsonl'));
      for (const end of [(child) => child.kill('SIGINT'), () => server.kill()]) {
        // Frozen, the server cannot finish the export first.
        server.process.kill('SIGSTOP');
        const child = Cli.of(server).spawn('audit', 'export', '--out', 'big.jsonl');
        const closed = once(child, 'close');
        await until('the partial file', async () => files().length > 0);
        expect(files()).toEqual([expect.stringMatching(/\.partial$/)]);
        await end(child);
        expect((await closed)[0]).not.toBe(0);
        expect(files()).toEqual([]);
        server.process.kill('SIGCONT');
      }
    });
  });
});
