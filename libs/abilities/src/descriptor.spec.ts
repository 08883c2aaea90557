import fc from 'fast-check';
import { AbilityError, AbilityManager, normalizeAbility } from './index.js';
import * as any from './testing/arbitraries.js';

function faultOf(input) {
  try {
    normalizeAbility(input);
    return undefined;
  } catch (error) {
    if (error instanceof AbilityError) return error;
    throw error;
  }
}

const nested = (depth) => (depth === 0 ? 1 : { a: nested(depth - 1) });
const patterns = (count) => Object.fromEntries(Array.from({ length: count }, (_, n) => [`f${n}`, { $regex: 'a' }]));
const cyclic = {};
cyclic.a = cyclic;

test('every key is present afterwards', () => {
  const expected = { id: 'a', condition: null, fields: null, negation: false, power: 999, target: null };
  expect(normalizeAbility({ id: 'a' })).toEqual(expected);
  expect(normalizeAbility({ ...expected, condition: {}, negation: null, power: null })).toEqual(expected);
});

test('dates and regular expressions become JSON', () => {
  const condition = { at: { $lt: new Date(0) }, name: /^a/i, code: { $regex: /b/, $ne: 'b' } };
  expect(normalizeAbility({ id: 'a', condition }).condition).toEqual({
    at: { $lt: '1970-01-01T00:00:00.000Z' },
    name: { $regex: '^a', $options: 'i' },
    code: { $regex: 'b', $ne: 'b' },
  });
});

test.each([
  [null, 'an ability must be a plain object'],
  [[], 'an ability must be a plain object'],
  [Object.create({ id: 'a' }), 'an ability must be a plain object'],
  [{}, 'id must be a string'],
  [{ id: 'a ' }, 'id has a control character, or a space at either end'],
  [{ id: 'a'.repeat(257) }, 'id is longer than 256 characters'],
  [{ id: 'a', negate: true }, 'negate is not a known key'],
  [{ id: 'a', negation: 'false' }, 'negation must be true or false'],
  [{ id: 'a', power: 1000 }, 'power must be a whole number from 0 to 999'],
  [{ id: 'a', power: -1 }, 'power must be a whole number from 0 to 999'],
  [{ id: 'a', target: '' }, 'target must be a string that is not empty'],
  [{ id: 'a', fields: 'x' }, 'fields must be a list'],
  [{ id: 'a', fields: [] }, 'fields is empty'],
  [{ id: 'a', fields: ['x', 2] }, 'fields[1] must be a string'],
  [{ id: 'a', fields: Array(257).fill('x') }, 'fields has more than 256 names'],
])('bad descriptor %#: %j', (input, message) => {
  expect(faultOf(input)?.message).toContain(message);
});

test.each([
  ['condition must be an object', '{"a":1}'],
  ['condition.$where is not a field name', { $where: 'true' }],
  ['condition.$or is not a field name', { $or: [{ a: 1 }] }],
  ['condition.a.$like is not a known operator', { a: { $like: 'x' } }],
  ['condition.a.b is not a known operator', { a: { $gt: 1, b: 2 } }],
  ['condition.a.$elemMatch.b.$mod is not a known operator', { a: { $elemMatch: { b: { $mod: [2, 0] } } } }],
  ['condition.a.b.$gt is an operator inside a value', { a: { b: { $gt: 1 } } }],
  ['condition.a.$in[0].$regex is an operator inside a value', { a: { $in: [/a/] } }],
  ['condition["a..b"] has an empty field name', { 'a..b': 1 }],
  ['condition.a is undefined', { a: undefined }],
  ['condition.a must be a finite number', { a: NaN }],
  ['condition.a is an invalid date', { a: new Date(NaN) }],
  ['condition.a must be a JSON value or a date', { a: new Map() }],
  ['condition.a.$lte must be a number, a string or a date', { a: { $lte: null } }],
  ['condition.a.$in must be a list', { a: { $in: 1 } }],
  ['condition.a.$size must be a whole number', { a: { $size: -1 } }],
  ['condition.a.$exists must be true or false', { a: { $exists: 'false' } }],
  ['condition.a.$elemMatch must be an object', { a: { $elemMatch: 1 } }],
  ['condition.a.$options needs a $regex', { a: { $options: 'i' } }],
  ['condition.a.$options may hold only the letters i, m and s', { a: { $regex: 'a', $options: 'x' } }],
  ['missing closing )', { a: { $regex: '(' } }],
  ['condition.a.$regex is not a valid RE2 pattern', { a: { $regex: '(?=a)' } }],
  ['patterns past 512 characters', { a: { $regex: 'a'.repeat(512) }, b: { $regex: 'b' } }],
  ['condition.a.$regex is too complex', { a: { $regex: '.{1000}.{1000}.{1000}' } }],
  ['exceeds the limit of 16 patterns', patterns(17)],
  ['is nested more than 16 levels deep', nested(17)],
  ['is nested more than 16 levels deep', cyclic],
  ['has more than 16 parts', { [`${'a.'.repeat(16)}a`]: 1 }],
  ['condition is longer than 65536 characters', { a: 'x'.repeat(65_529) }],
  ['condition is longer than 65536 characters', { a: { $in: Array(2 ** 31) } }],
  ['must not name __proto__', JSON.parse('{"__proto__":{"admin":true}}')],
  ['must not name __proto__', { 'a.__proto__.admin': true }],
])('bad condition: %s', (message, condition) => {
  expect(faultOf({ id: 'a', condition })?.message).toContain(message);
});

test('conditions at the limits are taken', () => {
  const conditions = [nested(16), patterns(16), { a: 'x'.repeat(65_528) }];
  expect(conditions.map((condition) => faultOf({ id: 'a', condition }))).toEqual([undefined, undefined, undefined]);
});

test('a fault has its path and reason apart', () => {
  const { path, reason } = faultOf({ id: 'a', condition: { n: { $in: [1, NaN] } } });
  expect({ path, reason }).toEqual({ path: ['condition', 'n', '$in', 1], reason: 'must be a finite number' });
});

test('the result is unchanged by JSON and by normalising again', () => {
  const property = fc.property(any.condition, (condition) => {
    const ability = normalizeAbility({ id: 'a', condition });
    expect(JSON.parse(JSON.stringify(ability))).toEqual(ability);
    expect(normalizeAbility(ability)).toEqual(ability);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test('any condition is refused with an AbilityError, or can be asked about any subject', () => {
  const key = fc.constantFrom('a', 'a.0', '$eq', '$lt', '$in', '$all', '$regex', '$options', '$elemMatch', 'toString');
  const junk = fc.anything({ key, maxKeys: 2, withDate: true, withBigInt: true, withNullPrototype: true });
  const property = fc.property(junk, junk, (test, a) => {
    const descriptor = { id: 'x', condition: { a: test } };
    fc.pre(!faultOf(descriptor));
    expect(typeof new AbilityManager(descriptor).verify('x', { a })).toBe('boolean');
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});
