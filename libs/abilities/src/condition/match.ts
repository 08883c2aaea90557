import type { RE2JS } from 're2js';
import { type Clause, clausesOf, hasOperators } from './clauses.js';
import { compilePattern } from './pattern.js';
import { type Json, type JsonObject, comparedWith, equalTo, isList, isRecord, oneOf, own } from './values.js';

/** Tests the values that a path leads to. `undefined` stands for a missing field. */
type Test = (values: readonly unknown[]) => boolean;
/** Turns a test of one value into a `Test`. */
type Quantifier = (test: (value: unknown) => boolean) => Test;

const anyValue: Quantifier = (test) => (values) => values.some(test);
const anyValueOrItem: Quantifier = (test) => anyValue((value) => test(value) || (isList(value) && value.some(test)));
const not =
  (test: Test): Test =>
  (values) =>
    !test(values);
const allOf =
  (tests: Test[]): Test =>
  (values) =>
    tests.every((test) => test(values));

export const ORDERINGS = {
  $lt: (sign: number) => sign < 0,
  $lte: (sign: number) => sign <= 0,
  $gt: (sign: number) => sign > 0,
  $gte: (sign: number) => sign >= 0,
};

/** Compiles a normalised condition. */
export function matcher(condition: JsonObject): (subject: object) => boolean {
  const fields = Object.entries(condition).map(([path, test]) => ({
    keys: path.split('.'),
    test: compileTest(test, anyValueOrItem),
  }));
  return (subject) => fields.every(({ keys, test }) => test(valuesAt(subject, keys)));
}

function valuesAt(subject: object, [first = '', ...rest]: readonly string[]): unknown[] {
  let values = [own(subject, first)];
  // Without the set, a subject whose lists lead back to it would multiply the work at each step.
  for (const key of rest) values = [...new Set(values.flatMap((value) => step(value, key)))];
  return values;
}

/** A name reaches into each object of a list, though not into a list within it. A number also picks an item. */
function step(value: unknown, key: string): unknown[] {
  if (!isList(value)) return [isRecord(value) ? own(value, key) : undefined];
  const named = value.filter(isRecord).map((item) => own(item, key));
  return /^\d+$/.test(key) ? [own(value, key), ...named.filter((item) => item !== undefined)] : named;
}

function compileTest(test: Json, any: Quantifier): Test {
  return allOf(clausesOf(test).map((clause) => compileClause(clause, any)));
}

function compileClause(clause: Clause, any: Quantifier): Test {
  switch (clause.operator) {
    case '$eq':
      return any(equalTo(clause.operand));
    case '$ne':
      return not(any(equalTo(clause.operand)));
    case '$lt':
    case '$lte':
    case '$gt':
    case '$gte': {
      const compare = comparedWith(clause.operand);
      const passes = ORDERINGS[clause.operator];
      return any((value) => passes(compare(value)));
    }
    case '$in':
      return any(oneOf(clause.operand));
    case '$nin':
      return not(any(oneOf(clause.operand)));
    case '$all':
      return clause.operand.length === 0 ? () => false : allOf(clause.operand.map((item) => compileTest(item, any)));
    case '$size':
      return anyValue((value) => isList(value) && value.length === clause.operand);
    case '$exists':
      return (values) => values.some((value) => value !== undefined) === clause.operand;
    case '$regex': {
      let pattern: RE2JS | undefined;
      const compiled = () => (pattern ??= compilePattern(clause.operand, clause.options));
      return any((value) => typeof value === 'string' && compiled().test(value));
    }
    case '$elemMatch': {
      const matches = itemMatcher(clause.operand);
      return anyValue((value) => isList(value) && value.some(matches));
    }
  }
}

function itemMatcher(query: JsonObject): (item: unknown) => boolean {
  if (hasOperators(query)) {
    const test = compileTest(query, anyValue);
    return (item) => test([item ?? null]);
  }
  const matches = matcher(query);
  return (item) => (isRecord(item) || isList(item)) && matches(item);
}
