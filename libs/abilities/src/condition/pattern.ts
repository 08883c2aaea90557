import { RE2JS } from 're2js';

/** RE2 never backtracks, so no pattern can stall the process. */
export function compilePattern(source: string, options: string): RE2JS {
  const flags =
    (options.includes('i') ? RE2JS.CASE_INSENSITIVE : 0) |
    (options.includes('m') ? RE2JS.MULTILINE : 0) |
    (options.includes('s') ? RE2JS.DOTALL : 0);
  return RE2JS.compile(source, flags);
}
