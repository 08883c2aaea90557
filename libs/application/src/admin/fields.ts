import { InvalidInput } from '../shapes/parse.js';

/** Fields that a caller has sent, under their wire names and not checked yet. Null asks for a field's default. */
export type Fields = Readonly<Record<string, unknown>>;

/** Runs a check of one part of a request, and puts that part's path before those of its problems. */
export function within<T>(path: readonly string[], check: () => T): T {
  try {
    return check();
  } catch (error) {
    if (!(error instanceof InvalidInput)) throw error;
    throw new InvalidInput(
      error.problems.map((problem) => ({ ...problem, path: [...path, ...problem.path] })),
      error.code,
    );
  }
}

export function invalid(field: string, message: string): InvalidInput {
  return new InvalidInput([{ path: field.split('.'), message }]);
}
