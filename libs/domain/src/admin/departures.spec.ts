import { DEPARTURES, leave } from './departures.js';

const announced = DEPARTURES.evolve(
  undefined,
  { type: 'AdministratorLeaving', clientId: 'a', revision: 3 },
  { id: '', at: 0 },
);

const refusalOfB = (revisionOfA: number, now: number) =>
  leave(announced, { clientId: 'b', revision: 0 }, ['a', 'b'], { revisionOf: () => revisionOfA }, now).refusal?.code;

test('an administrator that is about to leave does not count', () => {
  expect(refusalOfB(3, 29_999)).toBe('failed_precondition');
});

test('it counts again if its stream has moved on and it is still there, or if its writer has crashed', () => {
  expect([refusalOfB(4, 1), refusalOfB(3, 30_000)]).toEqual([undefined, undefined]);
});
