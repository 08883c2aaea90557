import { SECOND } from './time.js';

/**
 * What the server takes in before it knows who is calling. Decoding can cost a hundred times the bytes sent, so:
 *
 * 1. A body that needs a caller is not read until the headers have shown one.
 * 2. A body that anyone may send is small.
 * 3. Whoever sent it, its parts are counted before any is built.
 * 4. Of a pushed request, a device request or a registration, only the parameters that the server knows are kept.
 */
export const INTAKE = {
  /** Anyone may send it, since a client's credentials may be in the body. */
  http: { headerBytes: 32 * 1024, bodyBytes: 64 * 1024, parameters: 100, json: { depth: 40, values: 2000 } },
  /** gRPC's health checks and reflection, which take no token. `streams` is for a whole node. */
  openRpc: { messageBytes: 1024, messages: 256, streams: 256 },
  /** Only for the bearer of an admin token. There is room for the largest deployment file, as JSON. */
  adminRpc: { messageBytes: 8 * 1024 * 1024, entries: 1000, values: 20_000, json: { depth: 40, values: 200_000 } },
  /** How long a request may take to arrive. */
  time: 30 * SECOND,
} as const;

export interface JsonLimits {
  readonly depth: number;
  readonly values: number;
}

/** Looks at the text alone, since parsing it is what would fill the heap. */
export function jsonExcess(text: string, limits: JsonLimits): string | undefined {
  let [depth, values, quoted] = [0, 1, false];
  for (let i = 0; i < text.length; i++) {
    const char = text[i];
    if (char === '"') quoted = !quoted;
    else if (quoted) i += char === '\\' ? 1 : 0;
    else if (char === ']' || char === '}') depth--;
    else if (char === ',' || char === '[' || char === '{') {
      if (char !== ',' && ++depth > limits.depth) return `is nested more than ${limits.depth} deep`;
      if (++values > limits.values) return `has more than ${limits.values} values`;
    }
  }
  return undefined;
}

/** Whether a query or form has more parameters than are taken. Like `jsonExcess`, it builds none of them. */
export function hasTooManyParameters(text: string): boolean {
  const parameter = /[^&]+/g;
  for (let count = 0; parameter.test(text); count++) if (count === INTAKE.http.parameters) return true;
  return false;
}
