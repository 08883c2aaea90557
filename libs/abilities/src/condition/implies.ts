import { type Clause, clausesOf } from './clauses.js';
import { ORDERINGS } from './match.js';
import { type Json, type JsonObject, comparedWith, namesDate, oneOf } from './values.js';

/** True only if every subject that passes `narrow` passes `wide`. False may also mean that it could not be shown. */
export function implies(narrow: JsonObject | null, wide: JsonObject | null): boolean {
  const known = new Map(Object.entries(narrow ?? {}));
  return Object.entries(wide ?? {}).every(([path, test]) => {
    const given = known.get(path);
    if (given === undefined) return false;
    // One clause at a time: on a list, each of `{ $gt: 1, $lt: 3 }` may be met by another item.
    const facts = clausesOf(given).map(asSet);
    return clausesOf(test)
      .map(asSet)
      .every((goal) => facts.some((fact) => entails(fact, goal)));
  });
}

function asSet(clause: Clause): Clause {
  if (clause.operator === '$eq') return { operator: '$in', operand: [clause.operand] };
  if (clause.operator === '$ne') return { operator: '$nin', operand: [clause.operand] };
  return clause;
}

function entails(fact: Clause, goal: Clause): boolean {
  switch (goal.operator) {
    case '$in':
      return fact.operator === '$in' && fact.operand.every(oneOf(goal.operand));
    case '$nin':
      return fact.operator === '$nin' && goal.operand.every(oneOf(fact.operand));
    case '$lt':
    case '$lte':
    case '$gt':
    case '$gte': {
      const passes = ORDERINGS[goal.operator];
      if (fact.operator === '$in') return fact.operand.every((value) => passes(order(value, goal.operand)));
      if (fact.operator.slice(0, 3) !== goal.operator.slice(0, 3)) return false;
      const sign = order(fact.operand, goal.operand);
      return passes(sign) || (sign === 0 && fact.operator === goal.operator);
    }
    case '$regex':
      return fact.operator === '$regex' && fact.operand === goal.operand && fact.options === goal.options;
    default:
      return fact.operator === goal.operator && canonical(fact.operand) === canonical(goal.operand);
  }
}

/** A date operand admits `Date` objects, which a bound that is a plain string does not. */
function order(value: Json, bound: Json): number {
  return namesDate(value) === namesDate(bound) ? comparedWith(bound)(value) : NaN;
}

/** The same text for values that differ only in the order of their keys. */
function canonical(value: Json): string {
  return JSON.stringify(value, (_key, item: unknown) =>
    typeof item === 'object' && item !== null && !Array.isArray(item)
      ? Object.fromEntries(Object.entries(item).sort(([one], [other]) => (one < other ? -1 : 1)))
      : item,
  );
}
