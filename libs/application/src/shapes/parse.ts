import type { z } from 'zod';
import { describeProblems, type Problem, type RefusalCode } from '#domain/core/decision';
import { Refused } from '../store/refused.js';

const KINDS: Record<string, string> = {
  string: 'text',
  number: 'a number',
  int: 'a whole number',
  boolean: 'true or false',
  array: 'a list',
  object: 'a set of keys and values',
  record: 'a set of keys and values',
};

/** Wording for the issues that a shape has none of its own for. Pass it as `error` when parsing. */
export const plainWords: z.core.$ZodErrorMap = (issue) => {
  if (issue.code !== 'invalid_type') return undefined;
  if (issue.input === undefined) return 'is required';
  return `${issue.input === null ? 'has no value; it ' : ''}must be ${KINDS[issue.expected] ?? issue.expected}`;
};

export function problemsOf(error: z.ZodError): Problem[] {
  return error.issues.flatMap((issue) => {
    const path = issue.path as (string | number)[];
    return issue.code === 'unrecognized_keys'
      ? issue.keys.map((key) => ({ path: [...path, key.slice(0, 100)], message: 'is not a known key' }))
      : [{ path, message: issue.message }];
  });
}

/** A refusal that says which fields are at fault. */
export class InvalidInput extends Refused {
  constructor(
    readonly problems: readonly Problem[],
    code: RefusalCode = 'invalid_argument',
  ) {
    super(code, describeProblems(problems.slice(0, 10)));
  }
}

/** @throws InvalidInput */
export function parse<T extends z.ZodType>(shape: T, input: unknown, code?: RefusalCode): z.output<T> {
  const result = shape.safeParse(input, { error: plainWords });
  if (!result.success) throw new InvalidInput(problemsOf(result.error), code);
  return result.data;
}
