import { Command, Option } from 'commander';
import { spanOf } from '#platform/shapes/duration';
import { count, futureTime, pastTime, readChoicesAsTyped, seconds } from './arguments.js';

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
  ['yesterday', '2030-06-14T00:00:00.000Z'],
  ['Today', '2030-06-15T00:00:00.000Z'],
  ['NOW', '2030-06-15T12:00:00.000Z'],
  ['yesterday 14:00', '2030-06-14T14:00:00.000Z'],
  ['yesterday at 2:30 pm', '2030-06-14T14:30:00.000Z'],
  ['3 days ago', '2030-06-12T12:00:00.000Z'],
  ['1.5 hours', '2030-06-15T10:30:00.000Z'],
  ['an hour ago', '2030-06-15T11:00:00.000Z'],
  ['-2h', '2030-06-15T10:00:00.000Z'],
  ['now-2h', '2030-06-15T10:00:00.000Z'],
  ['PT2H', '2030-06-15T10:00:00.000Z'],
  ['last week', '2030-06-08T12:00:00.000Z'],
  ['1 month ago', '2030-05-15T12:00:00.000Z'],
  ['2y', '2028-06-15T12:00:00.000Z'],
  ['3mo', '2030-03-15T12:00:00.000Z'],
  ['monday', '2030-06-10T00:00:00.000Z'],
  ['last Friday', '2030-06-14T00:00:00.000Z'],
  ['09:30', '2030-06-15T09:30:00.000Z'],
  ['09:30:00', '2030-06-15T09:30:00.000Z'],
  ['1 July', '2029-07-01T00:00:00.000Z'],
  ['2 January 2030', '2030-01-02T00:00:00.000Z'],
  ['Jan 2nd, 2030 9:30 PM EST', '2030-01-03T02:30:00.000Z'],
  ['02-Jan-2030', '2030-01-02T00:00:00.000Z'],
  ['Wed, 02 Jan 2030 09:30:00 GMT', '2030-01-02T09:30:00.000Z'],
  ['Wed Jan  2 09:30:00 UTC 2030', '2030-01-02T09:30:00.000Z'],
  ['Wed Jan 02 2030 09:30:00 GMT+0100 (Central European Standard Time)', '2030-01-02T08:30:00.000Z'],
  ['02/Jan/2030:09:30:00 +0200', '2030-01-02T07:30:00.000Z'],
  ['2030/01/02', '2030-01-02T00:00:00.000Z'],
  ['2030-1-2 9:30', '2030-01-02T09:30:00.000Z'],
  ['2030-01-02 09:30:00 -0500', '2030-01-02T14:30:00.000Z'],
  ['2030-01-02 09:30 UTC', '2030-01-02T09:30:00.000Z'],
  ['2030-01-02 09:30:15,250', '2030-01-02T09:30:15.250Z'],
  ['20300102', '2030-01-02T00:00:00.000Z'],
  ['20300102T093000Z', '2030-01-02T09:30:00.000Z'],
  ['2030-02', '2030-02-01T00:00:00.000Z'],
  ['13/02/2030', '2030-02-13T00:00:00.000Z'],
  ['2/13/2030 9:30 AM', '2030-02-13T09:30:00.000Z'],
  ['13.02.2030', '2030-02-13T00:00:00.000Z'],
  ['02/02/2030', '2030-02-02T00:00:00.000Z'],
  ['1893456000', '2030-01-01T00:00:00.000Z'],
  ['1893456000000', '2030-01-01T00:00:00.000Z'],
])('the past time %s is %s', (text, time) => {
  expect(pastTime(text)).toBe(time);
});

test.each([
  ['8h', '2030-06-15T20:00:00.000Z'],
  ['in 2 days', '2030-06-17T12:00:00.000Z'],
  ['1 month', '2030-07-15T12:00:00.000Z'],
  ['tomorrow 9am', '2030-06-16T09:00:00.000Z'],
  ['friday', '2030-06-21T00:00:00.000Z'],
  ['1 March', '2031-03-01T00:00:00.000Z'],
])('the future time %s is %s', (text, time) => {
  expect(futureTime(text)).toBe(time);
});

test.each([
  ['01/02/2030', 'write 2030-02-01 or 2030-01-02.'],
  ['1.2.2030 09:30', 'write 2030-02-01 or 2030-01-02.'],
  ['01-02-2030', 'could be two days'],
  ['13/02/30', 'could be more than one day'],
  ['3/4', 'could be more than one day'],
  ['3/4/2030 pm', 'could be two days'],
  ['2030-01-02 09:30 IST', 'Several time zones are called IST'],
])('%s is refused, since it has two meanings', (text, reason) => {
  expect(() => pastTime(text)).toThrow(reason);
});

test('a choice is read in any letter case, and a slip gets a suggestion', () => {
  const typeOf = (text) => {
    const program = new Command().exitOverride().configureOutput({ writeErr: () => undefined });
    const create = program.command('create').addOption(new Option('--type <type>').choices(['spa', 'backend']));
    readChoicesAsTyped(program);
    program.parse(['create', '--type', text], { from: 'user' });
    return create.opts().type;
  };
  expect(typeOf('SPA')).toBe('spa');
  expect(() => typeOf('backedn')).toThrow('Allowed choices are spa, backend; did you mean backend?');
});

test.each([
  '',
  '5',
  'soon',
  'since yesterday or so',
  '1 to 3 March 2030',
  '2030/13/01',
  '30 Feb 2030',
  '2030-02-30',
  '2030-13-01',
  '2030-01-02T25:00',
  '999999999w',
])('"%s" is refused as a time, with an example', (text) => {
  expect(() => pastTime(text)).toThrow('Give a time such as 2026-03-01T09:30:00Z');
});

test('a span is read in seconds', () => {
  expect(['0', '90', '90s', '15 min', '1.5H', '2w'].map(seconds)).toEqual([0, 90, 90, 900, 5400, 1_209_600]);
  expect(() => seconds('1.5s')).toThrow('Give a span');
});

test('a span is shown in the largest unit that loses nothing', () => {
  expect([0, 90, 900, 7200, 2_592_000].map(spanOf)).toEqual(['0s', '90s', '15m', '2h', '30d']);
});

test.each(['0', '-1', '1.5', 'ten', '1e3'])('%s is refused as a count', (text) => {
  expect(() => count(text)).toThrow('Give a whole number');
});
