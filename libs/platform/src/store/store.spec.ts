import { StoreUnavailable, WrongRevision } from '#event-log';
import { Store } from './store.js';

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

const never = () => new Promise(() => {});

async function msUntilFailure(call: Promise<unknown>) {
  const started = Date.now();
  const failed = call.catch((error) => error instanceof StoreUnavailable && Date.now() - started);
  await jest.advanceTimersByTimeAsync(10_000);
  return failed;
}

test('calls in a row to a frozen log fail within five seconds in all', async () => {
  const store = new Store({ head: never, append: never, readStream: never });

  expect(await msUntilFailure(store.head())).toBe(3500);
  expect(await msUntilFailure(store.append('s', 0, []))).toBe(500);
  expect(await msUntilFailure(store.read('s', { limit: 1 }))).toBe(500);
});

test('an answer gives calls their full time again, even if it came too late for its caller', async () => {
  const store = new Store({ head: never, readStream: () => new Promise((resolve) => setTimeout(resolve, 900, [])) });
  await msUntilFailure(store.head());

  expect(await msUntilFailure(store.read('s', { limit: 1 }))).toBe(500);
  expect(await msUntilFailure(store.head())).toBe(3500);
});

test('a conflict is not resent', async () => {
  const append = jest.fn(() => Promise.reject(new WrongRevision('s', 0)));

  await expect(new Store({ append }).append('s', 0, [])).rejects.toThrow(WrongRevision);
  expect(append).toHaveBeenCalledTimes(1);
});

test('each append is reported with its result and its time', async () => {
  const answers = [async () => ({}), () => Promise.reject(new WrongRevision('s', 0)), never];
  const store = new Store({ append: (_stream, revision) => answers[revision]() });
  store.onAppend = jest.fn();
  for (const revision of [0, 1, 2]) await msUntilFailure(store.append('s', revision, []));

  expect(store.onAppend.mock.calls).toEqual([
    ['ok', 0],
    ['conflict', 0],
    ['failed', 3.5],
  ]);
});
