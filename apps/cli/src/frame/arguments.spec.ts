import { jest } from '@jest/globals';
import { count, futureTime, pastTime, seconds, spanOf } from './arguments.js';

beforeAll(() => jest.useFakeTimers({ now: Date.parse('2030-06-15T12:00:00Z') }));
afterAll(() => jest.useRealTimers());

test.each([
  ['2h', '2030-06-15T10:00:00.000Z'],
  ['2h ago', '2030-06-15T10:00:00.000Z'],
  ['1d12h', '2030-06-14T00:00:00.000Z'],
  ['now', '2030-06-15T12:00:00.000Z'],
  ['2030-01-02', '2030-01-02T00:00:00.000Z'],
  ['2030-01-02 09:30', '2030-01-02T09:30:00.000Z'],
  ['2030-01-02T09:30:15.250+02:00', '2030-01-02T07:30:15.250Z'],
])('the past time %s is %s', (text, time) => {
  expect(pastTime(text)).toBe(time);
});

test('a span counts forwards where a future time is wanted', () => {
  expect(futureTime('8h')).toBe('2030-06-15T20:00:00.000Z');
});

test.each(['', '5', 'yesterday', '01/02/2030', '2030-02-30', '2030-13-01', '2030-01-02T25:00', '999999999w', '-2h'])(
  '"%s" is refused as a time, with an example',
  (text) => {
    expect(() => pastTime(text)).toThrow('Give a time such as 2026-03-01T09:30:00Z');
  },
);

test('a span is read in seconds', () => {
  expect(['0', '90', '90s', '15m', '1h30m', '2w'].map(seconds)).toEqual([0, 90, 90, 900, 5400, 1_209_600]);
  expect(() => seconds('1.5h')).toThrow('Give a span');
});

test('a span is shown in the largest unit that loses nothing', () => {
  expect([0, 90, 900, 7200, 2_592_000].map(spanOf)).toEqual(['0s', '90s', '15m', '2h', '30d']);
});

test.each(['0', '-1', '1.5', 'ten', '1e3'])('%s is refused as a count', (text) => {
  expect(() => count(text)).toThrow('Give a whole number');
});
