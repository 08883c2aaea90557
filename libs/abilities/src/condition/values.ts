export type Json = string | number | boolean | null | readonly Json[] | JsonObject;
export interface JsonObject {
  readonly [key: string]: Json;
}

// By tag, since `instanceof` fails for values made in another frame.
const hasTag = (value: unknown, tag: string) => Object.prototype.toString.call(value) === `[object ${tag}]`;
export const isDate = (value: unknown): value is Date => hasTag(value, 'Date');
export const isRegExp = (value: unknown): value is RegExp => hasTag(value, 'RegExp');
export const isList = (value: unknown): value is readonly unknown[] => Array.isArray(value);

/** Anything with named fields, a class instance included. */
export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !isList(value) && !isDate(value);

export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (!hasTag(value, 'Object')) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** A field of the object itself, never one it inherits. */
export function own(object: object, key: string): unknown {
  return Object.prototype.propertyIsEnumerable.call(object, key) ? (object as Record<string, unknown>)[key] : undefined;
}

const DATE = /^((?:\d{4}|[+-]\d{6})-\d\d-(\d\d))(?:T\d\d:\d\d:\d\d(?:\.\d{1,9})?(?:Z|[+-]\d\d:\d\d))?$/;

/** Milliseconds since 1970 of a `Date`, or of an RFC 3339 date or date-time. Otherwise NaN. */
export function instant(value: unknown): number {
  if (isDate(value)) return value.getTime();
  const match = typeof value === 'string' ? DATE.exec(value) : null;
  // Some engines read 30 February as a day in March.
  return match && new Date(match[1] ?? '').getUTCDate() === Number(match[2]) ? Date.parse(match[0]) : NaN;
}

export const namesDate = (operand: unknown) => !Number.isNaN(instant(operand));

/** By code point, as MongoDB orders UTF-8. JavaScript's `<` puts an emoji before U+E000. */
function compareStrings(left: string, right: string): number {
  let index = 0;
  while (index < left.length && left[index] === right[index]) index++;
  return (left.codePointAt(index) ?? -1) - (right.codePointAt(index) ?? -1);
}

/**
 * Gives the sign of a value minus the operand, or NaN, which fails every ordering test, for a value of another type.
 * JSON has no dates, so an operand that reads as a date is one.
 */
export function comparedWith(operand: Json): (value: unknown) => number {
  if (typeof operand === 'number') {
    return (value) => {
      if (typeof value === 'bigint') return value < operand ? -1 : Number(value > operand);
      return typeof value === 'number' ? value - operand : NaN;
    };
  }
  if (typeof operand !== 'string') return () => NaN;
  const time = instant(operand);
  if (!Number.isNaN(time)) return (value) => instant(value) - time;
  return (value) => (typeof value === 'string' ? compareStrings(value, operand) : NaN);
}

/** Deep equality. The order of keys is ignored, as JSON does not promise to keep it. */
export function equalTo(operand: Json): (value: unknown) => boolean {
  if (operand === null) return (value) => value === null || value === undefined;
  if (typeof operand === 'number' || namesDate(operand)) {
    const compare = comparedWith(operand);
    return (value) => compare(value) === 0;
  }
  if (typeof operand !== 'object') return (value) => value === operand;
  if (isList(operand)) {
    const items = operand.map(equalTo);
    return (value) => isList(value) && value.length === items.length && items.every((test, at) => test(value[at]));
  }
  const fields = Object.entries(operand).map(([key, item]) => ({ key, test: equalTo(item) }));
  return (value) =>
    isRecord(value) &&
    fields.every(({ key, test }) => own(value, key) !== undefined && test(value[key])) &&
    Object.values(value).filter((item) => item !== undefined).length === fields.length;
}

/** `equalTo` any of the operands. Long lists of ids, numbers or dates cost one look-up. */
export function oneOf(operands: readonly Json[]): (value: unknown) => boolean {
  const verbatim = new Set<unknown>(operands);
  const instants = new Set(operands.filter(namesDate).map(instant));
  const structures = operands.filter((operand) => typeof operand === 'object').map(equalTo);
  return (value) => {
    if (typeof value === 'bigint') return operands.some((operand) => equalTo(operand)(value));
    return (
      verbatim.has(value) ||
      (instants.size > 0 && instants.has(instant(value))) ||
      structures.some((test) => test(value))
    );
  };
}
