import { copyLog } from '#event-log';
import { FreshEvents } from './fresh-events.js';
import { SealedStore, verifyLines } from './testing/sealed-store.js';

/** A node whose read model is fed by hand. Its first three events are sealed. */
async function node() {
  const log = await SealedStore.open();
  const fresh = new FreshEvents();
  const sealer = log.node(fresh);
  let position = '';
  const next = async () => {
    const page = await log.store.log.readAll(position, 100_000);
    position = page.position;
    return page.events;
  };
  await log.add(3);
  fresh.take(await next(), false);
  await sealer.sealAll();
  return { log, fresh, sealer, next };
}

const verdictOf = async (log) => verifyLines(await log.export());

test('events that the node has applied are sealed without being read again', async () => {
  const { log, fresh, sealer, next } = await node();
  await log.add(1500);
  fresh.take(await next(), true);
  const readAll = jest.spyOn(log.store.log, 'readAll');
  expect((await sealer.sealAll()).data.total).toBe(1503);
  expect(readAll).not.toHaveBeenCalled();
  expect(await verdictOf(log)).toMatchObject({ fault: undefined, events: 1503, seals: 3 });
});

test('events that it has not applied yet are sealed too, and only once', async () => {
  const { log, fresh, sealer, next } = await node();
  await log.add(2);
  fresh.take(await next(), true);
  await log.add(2);
  expect((await sealer.sealAll()).data.total).toBe(7);
  await log.add(1);
  fresh.take(await next(), true);
  expect((await sealer.sealAll()).data.total).toBe(8);
  expect(await verdictOf(log)).toMatchObject({ fault: undefined, events: 8 });
});

test('events that went by untold are not left out', async () => {
  const { log, fresh, sealer, next } = await node();
  for (const continues of [true, undefined, false, true]) {
    await log.add(2);
    const events = await next();
    if (continues !== undefined) fresh.take(events, continues);
  }
  expect((await sealer.sealAll()).data.total).toBe(11);
  expect(await verdictOf(log)).toMatchObject({ fault: undefined, events: 11 });
});

test('what another node has sealed is not sealed again', async () => {
  const { log, fresh, sealer, next } = await node();
  await log.add(2);
  await log.node().sealAll();
  await log.add(2);
  fresh.take(await next(), true);
  expect((await sealer.sealAll()).data.total).toBe(7);
  expect(await verdictOf(log)).toMatchObject({ fault: undefined, events: 7, seals: 3 });
});

describe('after the log is restored under a running node', () => {
  async function backUp(log) {
    const backup = await SealedStore.open();
    await copyLog(log.store.log, backup.store.log);
    return () => ([log.store.log, backup.store.log] = [backup.store.log, log.store.log]);
  }

  test('the events that were lost are not sealed', async () => {
    const { log, fresh, sealer, next } = await node();
    const restore = await backUp(log);
    await log.add(5);
    fresh.take(await next(), true);
    restore();
    await log.add(1);
    expect((await sealer.sealAll()).data.total).toBe(4);
    expect(await verdictOf(log)).toMatchObject({ fault: undefined, events: 4 });
  });

  test('new events are sealed, though they lie before where the sealer had got to', async () => {
    const { log, fresh, sealer } = await node();
    const restore = await backUp(log);
    await log.add(5, { stream: 'userkey-1' });
    await sealer.sealAll();
    restore();
    await log.add(10);
    fresh.take((await log.store.log.readAll('', 100)).events.slice(-10), false);
    expect((await sealer.sealAll()).data.total).toBe(13);
    expect(await verdictOf(log)).toMatchObject({ fault: undefined, events: 13 });
  });
});
