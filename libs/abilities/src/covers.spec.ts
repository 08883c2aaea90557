import fc from 'fast-check';
import { AbilityManager, covers } from './index.js';
import * as any from './testing/arbitraries.js';

const ability = (limits) => ({ id: 'x', ...limits });

test.each([
  [[], {}, false],
  [[{}], {}, true],
  [[{}], { id: 'y' }, false],
  [[{}], { target: 'acme', power: 1, fields: ['a'], condition: { n: 1 } }, true],
  [[{ power: 10 }], { power: 10 }, true],
  [[{ power: 10 }], {}, false],
  [[{ target: 'acme' }], { target: 'acme' }, true],
  [[{ target: 'acme' }], { target: 'other' }, false],
  [[{ target: 'acme' }], {}, false],
  [[{ fields: ['a'] }], {}, false],
  [[{ fields: ['a'] }], { fields: ['a', 'b'] }, false],
  [[{ fields: ['a'] }, { fields: ['b'] }], { fields: ['a', 'b'] }, true],
  [[{ power: 1 }, { target: 'acme' }], {}, false],
  [[{ negation: true }], {}, false],
  [[{}, { negation: true, condition: { n: 1 } }], { condition: { n: 2 } }, false],
  [[{}, { negation: true, target: 'acme' }], {}, false],
  [[{}, { negation: true, target: 'acme' }], { target: 'other' }, true],
  [[{}, { negation: true, fields: ['a'] }], {}, false],
  [[{}, { negation: true, fields: ['a'] }], { fields: ['b'] }, true],
  [[{}], { negation: true }, true],
  [[{ target: 'acme' }], { negation: true }, false],
  [[{ power: 10 }], { negation: true, power: 10 }, false],
])('holding %j covers %j: %j', (held, wanted, expected) => {
  expect(covers(held.map(ability), ability(wanted))).toBe(expected);
});

test.each([
  [{ n: 1 }, null, false],
  [{ n: 1 }, { m: 1 }, false],
  [{ n: 1 }, { m: 2, n: { $eq: 1 } }, true],
  [{ n: { $lte: 5 } }, { n: { $lt: 5 } }, true],
  [{ n: { $lt: 5 } }, { n: { $lte: 5 } }, false],
  [{ n: { $lte: 5 } }, { n: { $lte: 6 } }, false],
  [{ n: { $lte: 5 } }, { n: { $gte: 1 } }, false],
  [{ n: { $lte: 5 } }, { n: { $in: [1, 5] } }, true],
  [{ n: { $lte: 5 } }, { n: { $in: [1, '2'] } }, false],
  [{ n: { $in: [1, 2] } }, { n: 2 }, true],
  [{ n: { $ne: 1 } }, { n: { $nin: [1, 2] } }, true],
  [{ n: { $ne: 1 } }, { n: 2 }, false],
  [{ n: { $gt: '2030-01-01' } }, { n: { $gt: new Date('2031-01-01') } }, true],
  [{ n: { $gt: '1' } }, { n: { $gt: '2031-01-01' } }, false],
  [{ n: { $regex: 'a' } }, { n: { $regex: 'a', $options: 'i' } }, false],
  [{ n: { $elemMatch: { a: 1, b: 2 } } }, { n: { $elemMatch: { b: 2, a: 1 } } }, true],
  [{ constructor: 1 }, { n: 1 }, false],
])('holding the condition %j covers %j: %j', (held, wanted, expected) => {
  expect(covers([ability({ condition: held })], ability({ condition: wanted }))).toBe(expected);
});

test('an ability covers itself', () => {
  const property = fc.property(any.condition, (condition) => covers([ability({ condition })], ability({ condition })));
  fc.assert(property, { seed: 1, numRuns: 500 });
});

/** Checks every covered pair against every question, and returns how many answers that checked. */
function expectNoGain(holders, wishes, questions) {
  let checked = 0;
  for (const wanted of wishes) {
    const gained = new AbilityManager(wanted);
    const allowed = questions.filter((question) => gained.verify('x', ...question));
    for (const held of holders.filter((each) => covers(each, wanted))) {
      const holder = new AbilityManager(held);
      const gain = allowed.find((question) => !holder.verify('x', ...question));
      expect(gain && { held, wanted, gain }).toBeUndefined();
      checked += allowed.length;
    }
  }
  return checked;
}

const sample = (arbitrary, numRuns, seed = 1) => fc.sample(arbitrary, { seed, numRuns });

test('a covered condition matches no subject that the held one does not', () => {
  const test = any.operators(fc.oneof(any.scalar, any.value), any.comparison(any.scalar));
  const abilities = sample(fc.oneof(any.comparison(any.scalar), test), 200).map((a) => ability({ condition: { a } }));
  const questions = sample(any.subject, 150).map((subject) => [subject]);
  expect(
    expectNoGain(
      abilities.map((each) => [each]),
      abilities,
      questions,
    ),
  ).toBeGreaterThan(10_000);
});

test('a covered ability allows no target, power or field that the held ones do not', () => {
  const target = fc.constantFrom(null, 'acme', 'other');
  const power = fc.constantFrom(1, 999);
  const limits = {
    id: fc.constant('x'),
    condition: fc.constantFrom(null, { n: 1 }, { n: { $lte: 2 } }),
    fields: fc.constantFrom(null, ['a'], ['b'], ['a', 'b']),
    target,
    power,
  };
  const held = any.listOf(fc.record({ ...limits, negation: fc.constantFrom(false, false, true) }), 1);
  const question = fc.tuple(
    fc.constantFrom(null, {}, { n: 1 }, { n: 2 }),
    fc.constantFrom(null, 'a', 'b', 'c'),
    fc.record({ target, power }),
  );
  const checked = expectNoGain(sample(held, 200), sample(fc.record(limits), 80, 2), sample(question, 200, 3));
  expect(checked).toBeGreaterThan(10_000);
});
