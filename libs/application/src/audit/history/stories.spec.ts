import { MINUTE } from '#domain/core/time';
import { scan } from '../index/scan.js';
import { indexOf } from '../index/testing/index-of.js';
import { sessionStory } from './stories.js';

const AT = 1000 * MINUTE;
const failure = (minutesBefore) => [AT - minutesBefore * MINUTE, 'notice-1', 'LoginFailed', {}, { subject: 'ada' }];
const signIn = [AT, 'session-s', 'SessionStarted', { userId: 'ada', authentication: { at: AT } }, { session: 's' }];

async function historyOf(events) {
  const table = indexOf(events);
  const inquiry = { table, shows: () => true, narrator: { emailOf() {} } };
  const reads = jest.spyOn(table, 'entry');
  const { entries } = await scan(table, await sessionStory(inquiry, 's'), { size: 100 });
  return { minutesBefore: entries.map(({ time }) => (AT - time) / MINUTE), reads: reads.mock.calls.length };
}

test("a sign-in's history has the failures of the 15 minutes before it, also across one that a slow clock dated", async () => {
  const { minutesBefore } = await historyOf([...[40, 16, 14, 25, 2].map(failure), signIn]);

  expect(minutesBefore).toEqual([14, 2, 0]);
});

test("it does not read the person's whole past, though a fast clock dated an early event after it", async () => {
  const early = [2 * AT, 'keyring', 'KeyringCreated'];
  const { minutesBefore, reads } = await historyOf([early, ...Array(500).fill(failure(900)), failure(1), signIn]);

  expect(minutesBefore).toEqual([1, 0]);
  expect(reads).toBeLessThan(10);
});
