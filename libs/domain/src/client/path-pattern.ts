/**
 * `*` matches within one path segment and `**` across segments. It tracks every reachable place in the path at once,
 * so no pattern can make it backtrack.
 */
export function matchesPathPattern(pattern: string, path: string): boolean {
  let reached = new Uint8Array(path.length + 1);
  reached[0] = 1;
  for (const part of pattern.match(/\*+|[^*]+/g) ?? []) {
    const next = new Uint8Array(path.length + 1);
    for (let i = 0; i <= path.length; i++) {
      if (!part.startsWith('*')) {
        if (reached[i] && path.startsWith(part, i)) next[i + part.length] = 1;
      } else if (reached[i] || (next[i - 1] && (part !== '*' || path[i - 1] !== '/'))) {
        next[i] = 1;
      }
    }
    reached = next;
  }
  return reached[path.length] === 1;
}
