import fc from 'fast-check';
import { Query } from 'mingo';
import { AbilityManager } from '../index.js';
import * as any from '../testing/arbitraries.js';

const passes = (condition, subject) => new AbilityManager({ id: 'x', condition }).verify('x', subject);
const viaJson = (value) => JSON.parse(JSON.stringify(value));
const NOON = new Date('2030-06-01T12:00:00Z');

test.each([[{ owner: { $eq: null } }], [{ owner: null }], [{ owner: { $in: [null] } }]])(
  '%j matches a field that is null or missing',
  (condition) => {
    const subjects = [{}, { owner: null }, { owner: undefined }, { owner: 0 }, { owner: '' }];
    expect(subjects.map((subject) => passes(condition, subject))).toEqual([true, true, true, false, false]);
  },
);

test.each(['$lt', '$lte', '$gt', '$gte'])('%s is never passed by a missing field or another type', (operator) => {
  const others = [undefined, null, true, false, {}, [], NaN, new Date(NaN)];
  const cases = [
    [5, [...others, '', '1', '9', NOON, new Date(0)]],
    ['5', [...others, 1, 9, NOON]],
    [NOON, [...others, 0, 9e15, '', '1', 'z', '2030-02-30', '2030-01-01T00:00:00']],
  ];
  for (const [bound, values] of cases) {
    expect(values.filter((a) => passes({ a: { [operator]: bound } }, { a }))).toEqual([]);
  }
});

test.each([
  [{ $lt: NOON }, new Date('2030-06-01T11:59:59.999Z'), true],
  [{ $lt: NOON }, NOON, false],
  [{ $lt: NOON }, '2030-06-01T13:00:00+02:00', true],
  [{ $gte: '2030-06-01' }, NOON, true],
  [{ $gt: NOON }, new Date('+010000-01-01T00:00:00Z'), true],
  [NOON, '2030-06-01T14:00:00+02:00', true],
  [{ $in: [NOON] }, new Date(NOON), true],
  [{ $ne: NOON }, new Date(NOON), false],
  [{ from: [NOON] }, { from: [new Date(NOON)] }, true],
])('date test %j on %j is %j, with either side sent through JSON', (test, at, expected) => {
  for (const condition of [{ at: test }, viaJson({ at: test })]) {
    expect([passes(condition, { at }), passes(condition, viaJson({ at }))]).toEqual([expected, expected]);
  }
});

test('strings are ordered by code point', () => {
  expect(passes({ a: { $gt: '\uFFFD' } }, { a: '😀' })).toBe(true);
  expect(passes({ a: { $lt: 'a' } }, { a: 'Z' })).toBe(true);
});

test('a bigint compares exactly with numbers', () => {
  expect(passes({ a: { $in: [5], $lte: 5, $gt: 4.5 } }, { a: 5n })).toBe(true);
  expect(passes({ a: { $gt: 2 ** 53 } }, { a: 2n ** 53n + 1n })).toBe(true);
});

test('objects are equal whatever the order of their keys, but not with more or fewer', () => {
  const values = [{ y: null, x: 1 }, { x: 1 }, { x: 1, z: null }, { x: 1, y: null, z: 3 }];
  expect(values.map((a) => passes({ a: { x: 1, y: null } }, { a }))).toEqual([true, false, false, false]);
});

test.each(['constructor', 'toString', 'constructor.name', 'admin', 'list.length', 'text.length', 'text.0'])(
  'the inherited or built-in %s is not a field',
  (path) => {
    const subject = Object.assign(Object.create({ admin: true }), { list: [1], text: 'a' });
    expect(passes({ [path]: { $exists: true } }, subject)).toBe(false);
  },
);

test('own fields are read from class instances, bare objects and names that shadow built-ins', () => {
  class Post {
    size = 3;
  }
  expect(passes({ size: 3 }, new Post())).toBe(true);
  expect(passes({ size: 3 }, Object.assign(Object.create(null), { size: 3 }))).toBe(true);
  expect(passes({ constructor: 'Lotus' }, { constructor: 'Lotus' })).toBe(true);
});

test('a subject that refers to itself is answered', () => {
  const subject = { a: [], id: 1 };
  subject.a = Array(100).fill(subject);
  expect(passes({ [`${'a.'.repeat(15)}id`]: 1 }, subject)).toBe(true);
});

test('a pattern that would backtrack for ever is answered', () => {
  expect(passes({ a: { $regex: '^(a+)+$' } }, { a: `${'a'.repeat(50_000)}!` })).toBe(false);
});

test('$all takes $elemMatch items', () => {
  const condition = { a: { $all: [{ $elemMatch: { x: 1 } }, { $elemMatch: { x: 2 } }] } };
  expect([passes(condition, { a: [{ x: 2 }, { x: 1 }] }), passes(condition, { a: [{ x: 1 }] })]).toEqual([true, false]);
});

describe('against mingo, an independent MongoDB matcher', () => {
  // Each family stays clear of the departures listed below.
  const field = fc.constantFrom('a', 'b');
  const present = any.scalar.filter((value) => value !== null);
  const flat = fc.oneof(any.scalar, any.listOf(any.scalar));
  const flatTest = fc.oneof(flat, any.operators(any.scalar, any.comparison(any.scalar))).filter((test) => !test?.$all);
  const records = fc.record({ a: any.listOf(any.objectOf(any.scalar), 1) });
  const one = (path, test) => any.query(fc.constant(path), test);

  test.each([
    ['values and lists', any.query(field, flatTest), any.objectOf(flat)],
    ['whole objects', one('a', any.comparison(any.objectOf(any.scalar))), any.objectOf(any.objectOf(any.scalar))],
    ['$all', one('a', fc.record({ $all: any.listOf(any.scalar) })), fc.record({ a: any.listOf(any.scalar) })],
    [
      'paths through objects',
      any.query(fc.constantFrom('a.a', 'a.b', 'b.a'), flatTest),
      any.objectOf(fc.oneof(any.scalar, any.objectOf(flat))),
    ],
    ['paths through lists', any.query(fc.constantFrom('a.a', 'a.b'), any.comparison(present)), records],
    ['paths with an index', any.query(fc.constantFrom('a.0.a', 'a.1.b'), any.comparison(any.scalar)), records],
    ['$elemMatch on objects', one('a', fc.record({ $elemMatch: any.query(field, flatTest) })), records],
  ])('agrees on %s', (_name, conditions, subjects) => {
    const answers = { true: 0, false: 0 };
    const property = fc.property(conditions, fc.array(subjects, { minLength: 10 }), (condition, samples) => {
      const manager = new AbilityManager(viaJson({ id: 'x', condition }));
      const expected = samples.map((subject) => new Query(condition).test(subject));
      expect(samples.map((subject) => manager.verify('x', subject))).toEqual(expected);
      for (const answer of expected) answers[answer]++;
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
    expect(Math.min(answers.true, answers.false)).toBeGreaterThan(200);
  });

  test.each([
    ['$in is $eq on each operand, lists too', { a: { $in: [[1]] } }, { a: [1] }, true],
    ['$all is $eq on each operand, with or without a list', { a: { $all: [1] } }, { a: 1 }, true],
    ['null matches an item that lacks the field', { 'a.b': null }, { a: [{ b: 1 }, {}] }, true],
    ['a path through a list does not make a list', { 'a.b': [] }, { a: [] }, false],
    ['$size counts one list, not the values on a path', { 'a.b': { $size: 2 } }, { a: [{ b: 1 }, { b: 2 }] }, false],
    ['ordering sees into each list on a path', { 'a.b': { $gt: 1 } }, { a: [{ b: 0 }, { b: [2] }] }, true],
    ['a list within a list has no named fields', { 'a.b': { $exists: true } }, { a: [[]] }, false],
    ['$regex does not see into a list within a list', { a: { $regex: 'x' } }, { a: [['x']] }, false],
    ['$elemMatch on fields needs an object', { a: { $elemMatch: { b: 1 } } }, { a: [1] }, false],
  ])('follows MongoDB where mingo does not: %s', (_rule, condition, subject, expected) => {
    expect({ ours: passes(condition, subject), mingo: new Query(condition).test(subject) }).toEqual({
      ours: expected,
      mingo: !expected,
    });
  });
});
