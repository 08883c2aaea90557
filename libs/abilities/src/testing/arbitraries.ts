import fc from 'fast-check';

// Few names and values, so that random conditions often match random subjects.
const key = fc.constantFrom('a', 'b');
const number = fc.constantFrom(-1, 0, 1, 2, 2.5);
const string = fc.constantFrom('', '1', 'a', 'ab', 'B', 'b\na');
const date = fc.constantFrom(new Date(0), new Date(1), new Date('2030-01-01T00:00:00Z'));
const ordered = fc.oneof(number, string, date);
export const scalar = fc.oneof({ arbitrary: ordered, weight: 4 }, fc.boolean(), fc.constant(null));

export const listOf = (item, minLength = 0) => fc.array(item, { minLength, maxLength: 3 });
export const objectOf = (item) => fc.record({ a: item, b: item }, { requiredKeys: [], noNullPrototype: true });

export const { value } = fc.letrec((tie) => ({
  value: fc.oneof({ maxDepth: 3 }, scalar, listOf(tie('value')), objectOf(tie('value'))),
}));
export const subject = objectOf(value);

const operator = (names, operand) =>
  fc.tuple(fc.constantFrom(...names), operand).map(([name, given]) => ({ [name]: given }));

/** One operator that compares a value with `literal`. */
export const comparison = (literal) =>
  fc.oneof(
    operator(['$eq', '$ne'], literal),
    operator(['$lt', '$lte', '$gt', '$gte'], ordered),
    operator(['$in', '$nin'], listOf(literal)),
    fc.record({ $regex: fc.constantFrom('^a', 'b$', '.', 'b.a'), $options: fc.constantFrom('', 'i', 'm', 's') }),
  );

/** One or two operators of any kind. */
export const operators = (literal, itemQuery) =>
  fc
    .array(
      fc.oneof(
        { arbitrary: comparison(literal), weight: 4 },
        operator(['$all'], listOf(literal)),
        operator(['$size'], fc.nat(2)),
        operator(['$exists'], fc.boolean()),
        operator(['$elemMatch'], itemQuery),
      ),
      { minLength: 1, maxLength: 2 },
    )
    .map((parts) => Object.assign({}, ...parts));

export const query = (path, test) => fc.dictionary(path, test, { minKeys: 1, maxKeys: 2, noNullPrototype: true });

export const condition = query(
  fc.constantFrom('a', 'b', 'a.b', 'a.0', 'a.b.a'),
  fc.oneof(value, operators(value, fc.oneof(comparison(scalar), query(key, comparison(scalar))))),
);
