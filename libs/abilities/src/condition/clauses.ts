import { type Json, type JsonObject, isRecord } from './values.js';

/** One operator and its operand, from a condition that was normalised. */
export type Clause =
  | { operator: '$eq' | '$ne' | '$lt' | '$lte' | '$gt' | '$gte'; operand: Json }
  | { operator: '$in' | '$nin' | '$all'; operand: readonly Json[] }
  | { operator: '$size'; operand: number }
  | { operator: '$exists'; operand: boolean }
  | { operator: '$regex'; operand: string; options: string }
  | { operator: '$elemMatch'; operand: JsonObject };

export const hasOperators = (value: unknown): value is JsonObject =>
  isRecord(value) && Object.keys(value).some((key) => key.startsWith('$'));

/** What a condition demands of one field. A bare value is short for `$eq`. */
export function clausesOf(test: Json): Clause[] {
  if (!hasOperators(test)) return [{ operator: '$eq', operand: test }];
  const options = Object.hasOwn(test, '$options') ? test.$options : '';
  return Object.entries(test)
    .filter(([operator]) => operator !== '$options')
    .map(([operator, operand]) => ({ operator, operand, options }) as Clause);
}
