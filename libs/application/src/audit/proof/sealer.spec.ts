import { join } from 'node:path';
import Database from 'better-sqlite3';
import { copyLog } from '#event-log';
import { toFormat1 } from '#event-log/testing/format-1';
import { readKeptSeal } from '../verify/kept-seal.js';
import { SealedStore, verifyLines } from './testing/sealed-store.js';

const totals = async (log) => (await log.seals()).map(({ data }) => data.total);

function tamper(log, sql, id) {
  const db = toFormat1(new Database(join(log.dataDir, 'events.db')), { keepTables: true });
  expect(db.prepare(sql).run(id).changes).toBe(1);
  db.close();
}

test('a seal covers at most 1000 events', async () => {
  const log = await SealedStore.open();
  await log.add(2001);
  await log.sealer.sealAll();
  expect(await totals(log)).toEqual([1000, 2000, 2001]);
  expect(await verifyLines(await log.export())).toMatchObject({ fault: undefined, events: 2001, seals: 3 });
});

test('nothing is appended while only seals and keys are new', async () => {
  const log = await SealedStore.open();
  await log.add(2);
  await log.sealer.sealAll();
  await log.add(1, { stream: 'userkey-1' });
  await log.sealer.sealAll();
  await log.store.tombstone('userkey-1');
  await log.node().sealAll();
  expect(await totals(log)).toEqual([2]);
  expect((await log.export()).join()).not.toContain('userkey');
});

test('after a restart only the unsealed events are read', async () => {
  const log = await SealedStore.open();
  await log.add(3000);
  await log.sealer.sealAll();
  await log.add(2);
  const readAll = jest.spyOn(log.store.log, 'readAll');
  await log.node().sealAll();
  const pages = await Promise.all(readAll.mock.results.map(({ value }) => value));
  expect(pages.flatMap(({ events }) => events).filter(({ stream }) => stream !== 'seals')).toHaveLength(2);
});

test('nodes that race while events arrive seal each event once', async () => {
  const log = await SealedStore.open();
  await Promise.all(
    [log.node(), log.node(), log.node()].map(async (node) => {
      for (let round = 0; round < 10; round++) {
        const ids = await log.add(3);
        const seal = await node.sealAll();
        const all = (await log.store.log.readAll('', 1000)).events.filter(({ stream }) => stream !== 'seals');
        expect(seal.data.total).toBeGreaterThan(all.findIndex(({ id }) => id === ids[2]));
      }
    }),
  );
  expect(await verifyLines(await log.export())).toMatchObject({ fault: undefined, events: 90 });
});

test('an erasure is not sealed before its key is destroyed', async () => {
  const log = await SealedStore.open();
  await log.add(1, { stream: 'user-ada', type: 'UserErased' });
  log.destroyed.push = jest.fn().mockImplementationOnce(() => {
    throw new Error('outage');
  });
  await expect(log.sealer.sealAll()).rejects.toThrow('outage');
  expect(await totals(log)).toEqual([]);
  await log.sealer.sealAll();
  expect(log.destroyed.push.mock.calls).toEqual([['ada'], ['ada']]);
  expect(await totals(log)).toEqual([1]);
});

test('a copy, whose positions differ, goes on from the same seals', async () => {
  const [source, target] = [await SealedStore.open(), await SealedStore.open()];
  await source.add(5, { stream: 'userkey-1' });
  await source.add(3);
  await source.sealer.sealAll();
  await source.store.tombstone('userkey-1');
  const kept = readKeptSeal((await source.export()).at(-1));
  await source.add(2);
  await copyLog(source.store.log, target.store.log);
  expect((await target.seals())[0].position).not.toBe((await source.seals())[0].position);
  const verdict = await verifyLines(await target.export(), { seal: kept });
  expect(verdict).toMatchObject({ fault: undefined, events: 5, seals: 2, keptEvents: 3 });
});

test('an event changed in the database is named, although the export came later', async () => {
  const log = await SealedStore.open();
  const ids = await log.add(5);
  await log.sealer.sealAll();
  tamper(log, `UPDATE events SET data = '{}' WHERE id = ?`, ids[2]);
  expect((await verifyLines(await log.export())).fault).toMatchObject({ kind: 'changed', line: 3, eventId: ids[2] });
  await expect(log.export('acme~1')).rejects.toThrow('the event log does not match its seal 0');
});

test('sealing goes on when the last sealed event was deleted from the database, and the gap is named', async () => {
  const log = await SealedStore.open();
  const ids = await log.add(3);
  await log.sealer.sealAll();
  tamper(log, 'DELETE FROM events WHERE id = ?', ids[2]);
  await log.add(2);
  await log.node().sealAll();
  expect(await totals(log)).toEqual([3, 5]);
  expect(log.errors).toEqual(['a sealed event is gone; export and verify the log']);
  expect((await verifyLines(await log.export())).fault).toMatchObject({ kind: 'missing', line: 3, eventId: ids[2] });
});

test("a tenant's extract holds no trace of another's events, and a seal kept from it fits later extracts", async () => {
  const log = await SealedStore.open();
  const theirs = await log.add(2, { tenantKey: 'globex~1' });
  await log.sealer.sealAll();
  const ours = await log.add(2);
  theirs.push(...(await log.add(1, { tenantKey: 'acme~2' })));
  const first = await log.export('acme~1');
  expect(first.map((line) => JSON.parse(line).id).slice(0, 2)).toEqual(ours);
  const entries = Buffer.from(JSON.parse(first[2]).data.entries, 'base64url').toString('hex');
  for (const id of theirs) expect(first.join() + entries).not.toMatch(new RegExp(id.replaceAll('-', '-?')));

  await log.add(1);
  const seal = readKeptSeal(first[2]);
  const verdict = await verifyLines(await log.export('acme~1'), { seal });
  expect(verdict).toMatchObject({ fault: undefined, tenant: 'acme', events: 3, seals: 2, keptEvents: 2 });
  expect((await verifyLines(await log.export(), { seal })).fault.message).toBe(
    'this seal is of the whole log, where one of tenant acme~1 is due',
  );
});
