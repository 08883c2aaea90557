import { setTimeout as sleep } from 'node:timers/promises';
import { NO_STREAM, StoreUnavailable } from '#event-log';
import { logsForEachTest, times } from '#event-log/testing/helpers';
import { CatchingUp } from '#platform/read-model/faults';
import { stored } from '#platform/repository/testing/nodes';
import { Store } from '#platform/store/store';
import { AuditIndex } from './audit-index.js';

let log, index, problem;
afterEach(() => index.close());
const logs = logsForEachTest();

beforeEach(async () => {
  log = await logs.embedded();
  const readiness = { require: (check) => (problem = check) };
  index = new AuditIndex(new Store(log), { readModels: logs.folder() }, { warn() {}, fatal() {} }, readiness);
});

const failures = (count, metadata = {}) =>
  times(count, () => stored('LoginFailed', {}, { actor: { kind: 'anonymous' }, ...metadata }));

test('a query sees every event written before it, however lazily the index was following', async () => {
  await log.append('notice-1', NO_STREAM, failures(1));
  await index.current();
  await log.append('notice-1', 0, failures(1200));

  expect((await index.current()).last).toBe(1201);
});

test('a query that has waited too long is told how far the index has got', async () => {
  await log.append('notice-1', NO_STREAM, failures(2));
  const [first] = await log.readStream('notice-1', { limit: 1 });
  const now = performance.now.bind(performance);
  const clock = jest.spyOn(performance, 'now');
  log.follow = async function* (_after, signal) {
    await sleep(100);
    clock.mockImplementation(() => now() + 20_000);
    yield { events: [first], keyStreams: [], position: first.position };
    await sleep(60_000, undefined, { signal });
  };
  const error = await index.current().catch((failure) => failure);
  clock.mockRestore();

  expect(error).toBeInstanceOf(CatchingUp);
  expect(error.message).toBe('the audit index is catching up, and has 1 events so far; try again');
});

test('a query goes on across a rebuild', async () => {
  const events = failures(3);
  await log.append('notice-1', NO_STREAM, events);
  const table = await index.current();
  await index.rebuild();

  expect(table.entry(2).id).toBe(events[1].id);
});

test('an event that cannot be indexed makes the node not ready, and queries fail rather than answer short', async () => {
  await index.current();
  expect(problem()).toBeUndefined();
  await log.append('notice-1', NO_STREAM, failures(1, { version: 99 }));

  await expect(index.current()).rejects.toThrow(StoreUnavailable);
  expect(problem()).toBe('the audit index has stopped; see the log');
});
