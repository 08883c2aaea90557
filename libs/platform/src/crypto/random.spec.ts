import { validate, version } from 'uuid';
import { newId, newJti, timeOrderedId } from './random.js';

test('ids are UUIDs of version 4 that differ, across refills of the pool, and every free digit takes all its values', () => {
  const ids = Array.from({ length: 2000 }, newId);
  const valuesAt = (place) => new Set(ids.map((id) => id[place])).size;

  expect(ids.every((id) => validate(id) && version(id) === 4)).toBe(true);
  expect(new Set(ids).size).toBe(2000);
  expect([...ids[0]].map((_, place) => valuesAt(place).toString(17)).join('')).toBe(
    'gggggggg1gggg11ggg14ggg1gggggggggggg',
  );
});

test('a jti starts with its time (RFC 9562 Appendix A.6)', () => {
  expect(newJti(1_645_557_742_000)).toMatch(/^017f22e2-79b0-7[\da-f]{3}-[89ab][\da-f]{3}-[\da-f]{12}$/);
});

test('ids sort in the order in which they were made', () => {
  const ids = Array.from({ length: 5000 }, timeOrderedId);
  expect([...new Set(ids)].sort()).toEqual(ids);
  expect(ids.map(version)).toEqual(ids.map(() => 7));
});

test('once a clock that was a year ahead has been set right, ids are dated by the right time', () => {
  const now = jest.spyOn(Date, 'now').mockReturnValue(Date.parse('2031-01-01T00:00:00Z'));
  timeOrderedId();
  now.mockReturnValue(Date.parse('2030-01-01T00:00:00Z'));
  expect(timeOrderedId()).toMatch(/^01b8dac5-b400-7/);
  now.mockRestore();
});
