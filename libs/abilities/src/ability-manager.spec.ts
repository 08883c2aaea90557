import { AbilityManager } from './index.js';

describe('with a conditional ability and one limited to a field', () => {
  const manager = new AbilityManager([
    { id: 'data_add', condition: { size: { $lte: 5 } } },
    { id: 'data_edit', fields: ['value'] },
  ]);

  test('has ignores conditions and fields', () => {
    const ids = ['data_add', 'data_edit', 'data_drop', 'constructor', '__proto__'];
    expect(ids.map((id) => manager.has(id))).toEqual([true, true, false, false, false]);
  });

  test.each([
    [['data_add', { size: 5 }], true],
    [['data_add', { size: 10 }], false],
    [['data_add', {}], false],
    [['data_add'], true],
    [['data_add', null], false],
    [['data_add', 'text'], false],
    [['data_edit', {}, 'value'], true],
    [['data_edit', {}, 'size'], false],
    [['data_edit', undefined, 'size'], false],
    [['data_edit', {}, ''], false],
    [['data_edit', {}, null], false],
    [['data_edit', {}], true],
    [['data_drop'], false],
  ])('verify and can of %j are %j', (question, expected) => {
    expect([manager.verify(...question), manager.can(...question)]).toEqual([expected, expected]);
  });
});

test('it takes one descriptor, or none', () => {
  expect([new AbilityManager({ id: 'a' }).has('a'), new AbilityManager().has('a')]).toEqual([true, false]);
});

test('a bad descriptor is refused with its place in the list', () => {
  expect(() => new AbilityManager([{ id: 'a' }, { id: 'a', negation: 'yes' }])).toThrow(
    '[1].negation must be true or false',
  );
});

test('one descriptor must pass both the condition and the fields', () => {
  const manager = new AbilityManager([
    { id: 'edit', condition: { mine: true }, fields: ['body'] },
    { id: 'edit', condition: { mine: false }, fields: ['rating'] },
  ]);
  expect(manager.verify('edit', { mine: true }, 'rating')).toBe(false);
  expect(manager.verify('edit', { mine: false }, 'rating')).toBe(true);
});

test('changing a descriptor afterwards changes no answer', () => {
  const descriptor = { id: 'a', condition: { n: { $in: [1] } }, fields: ['x'] };
  const manager = new AbilityManager(descriptor);
  descriptor.condition.n.$in.push(2);
  descriptor.fields.push('y');
  expect([manager.verify('a', { n: 2 }), manager.verify('a', { n: 1 }, 'y')]).toEqual([false, false]);
});

describe('a negation', () => {
  const allow = { id: 'edit' };
  const deny = (limits = {}) => ({ id: 'edit', negation: true, ...limits });

  test('denies in any order and at any power', () => {
    expect(new AbilityManager([allow, deny()]).verify('edit')).toBe(false);
    expect(new AbilityManager([deny({ power: 0 }), allow]).verify('edit', {}, 'a', { power: 500 })).toBe(false);
  });

  test('allows nothing by failing to match', () => {
    const manager = new AbilityManager(deny({ condition: { locked: true } }));
    expect([manager.has('edit'), manager.verify('edit', { locked: false })]).toEqual([false, false]);
  });

  test.each([
    [{ condition: { locked: true } }, [{ locked: false }], [{ locked: true }], [null]],
    [{ fields: ['pay'] }, [{}, 'name'], [{}, 'pay'], [{}, null]],
    [{ target: 'acme' }, [{}, 'a', { target: 'other' }], [{}, 'a', { target: 'acme' }], [{}, 'a', { target: null }]],
  ])('limited by %j denies unless the question rules it out', (limits, outside, inside, everything) => {
    const manager = new AbilityManager([allow, deny(limits)]);
    const answers = [outside, inside, everything, []].map((question) => manager.verify('edit', ...question));
    expect(answers).toEqual([true, false, false, false]);
    expect(manager.has('edit')).toBe(true);
  });

  test('with no condition or fields takes the ability away', () => {
    expect(new AbilityManager([allow, deny()]).has('edit')).toBe(false);
    expect(new AbilityManager([{ ...allow, target: 'acme' }, deny({ target: 'acme' })]).has('edit')).toBe(false);
  });
});

test.each([
  [{ target: 'acme' }, { target: 'acme' }, true],
  [{ target: 'acme' }, { target: 'other' }, false],
  [{ target: 'acme' }, { target: null }, false],
  [{ target: 'acme' }, {}, true],
  [{ target: null }, { target: 'acme' }, true],
  [{ target: null }, { target: null }, true],
  [{ power: 10 }, { power: 10 }, true],
  [{ power: 10 }, { power: 11 }, false],
  [{ power: 0 }, {}, true],
  [{}, { power: 999 }, true],
  [{}, { power: NaN }, false],
])('holding %j and asked for %j is %j', (limits, options, expected) => {
  expect(new AbilityManager({ id: 'a', ...limits }).verify('a', {}, 'name', options)).toBe(expected);
});

test('explain names the descriptor that decided', () => {
  const manager = new AbilityManager([
    { id: 'read' },
    { id: 'edit', condition: { n: { $lt: 5 } } },
    { id: 'edit', condition: { n: 3 }, negation: true },
  ]);
  expect(manager.explain('edit', { n: 1 })).toMatchObject({ allowed: true, index: 1, ability: { negation: false } });
  expect(manager.explain('edit', { n: 3 })).toMatchObject({ allowed: false, index: 2, ability: { negation: true } });
  expect(manager.explain('edit', { n: 9 })).toEqual({ allowed: false, index: null, ability: null });
});
