import { getHeapStatistics } from 'node:v8';
import {
  type Document,
  isAlias,
  isCollection,
  isMap,
  isNode,
  isScalar,
  isSeq,
  Lexer,
  LineCounter,
  type Node,
  parseDocument,
  type Scalar,
  visit,
} from 'yaml';
import type { z } from 'zod';
import { formatPath, type Problem } from '#domain/core/decision';
import { StartupError } from '../runtime/startup-error.js';
import { plainWords, problemsOf } from '../shapes/parse.js';

const MAX_DEPTH = 64;
const TOO_DEEP = `is nested more than ${MAX_DEPTH} deep`;
const MAX_ALIAS_COUNT = 100_000;
const MAX_PASSES = 8;
const MAX_REPORTED = 20;
/** What the parser may keep for each word, space and mark of the text, with room for an error about it. */
const HEAP_BYTES_PER_TOKEN = 1200;
const TOO_MANY = "has too many entries for Node's heap; split it, or raise --max-old-space-size";

function fitInMemory(parts: Iterator<unknown>): boolean {
  let left = getHeapStatistics().heap_size_limit / HEAP_BYTES_PER_TOKEN;
  while (!parts.next().done) if (--left < 0) return false;
  return true;
}

/** What an alias stands for comes once for each use. */
function* valuesIn(root: unknown): Generator<unknown> {
  for (const waiting = [root]; waiting.length > 0;) {
    const value = waiting.pop();
    yield value;
    if (typeof value === 'object' && value !== null) for (const item of Object.values(value)) waiting.push(item);
  }
}

/** A YAML or JSON text that knows on which line each of its values stands. */
export class YamlSource {
  readonly #lines = new LineCounter();
  readonly #document: Document;

  /** @throws StartupError */
  constructor(
    private readonly name: string,
    private readonly text: string,
    env: NodeJS.ProcessEnv,
  ) {
    if (!fitInMemory(new Lexer().lex(text))) throw this.#faultAt(0, TOO_MANY);
    // The library's own excerpts could show a secret, and its check for repeated keys takes quadratic time.
    const options = {
      lineCounter: this.#lines,
      prettyErrors: false,
      uniqueKeys: false,
      merge: true,
      logLevel: 'error',
    } as const;
    // The parser keeps an Error for every fault, and their stack traces would outweigh all else.
    const { stackTraceLimit } = Error;
    Error.stackTraceLimit = 0;
    try {
      this.#document = parseDocument(text, options);
    } catch (error) {
      throw error instanceof RangeError ? this.#faultAt(0, TOO_DEEP) : error;
    } finally {
      Error.stackTraceLimit = stackTraceLimit;
    }
    const [error] = [...this.#document.errors, ...this.#document.warnings];
    if (error) throw this.#syntaxFault(error.pos[0], error.code, error.message);
    this.#prepare(env);
  }

  /** @throws StartupError */
  read<T extends z.ZodType>(shape: T): z.output<T> {
    const attempt = () => shape.safeParse(this.#toPlain() ?? {}, { error: plainWords });
    let result = attempt();
    // An ability reports one fault at a time, so one pass may not find every value to read anew.
    for (let pass = 0; pass < MAX_PASSES && !result.success; pass++) {
      if (result.error.issues.filter((issue) => this.#retype(issue)).length === 0) break;
      result = attempt();
    }
    if (!result.success) throw this.fault(problemsOf(result.error));
    return result.data;
  }

  /** An error that gives each problem's line and key. */
  fault(problems: readonly Problem[]): StartupError {
    const lines = problems.slice(0, MAX_REPORTED).map(({ path, message }) => {
      return `${this.name}:${this.#lineAt(this.#locate(path).offset)}: ${formatPath(path) || 'the file'} ${message}`;
    });
    if (problems.length > MAX_REPORTED) lines.push(`and ${problems.length - MAX_REPORTED} more`);
    return new StartupError(lines.join('\n'));
  }

  #toPlain(): unknown {
    let plain: unknown;
    try {
      plain = this.#document.toJS({ maxAliasCount: MAX_ALIAS_COUNT });
    } catch (error) {
      throw this.#faultAt(0, (error as Error).message);
    }
    if (!fitInMemory(valuesIn(plain))) throw this.#faultAt(0, TOO_MANY);
    return plain;
  }

  /** Fills in `${NAME}` after parsing, so that whatever a variable holds stays one value. */
  #prepare(env: NodeJS.ProcessEnv): void {
    const anchors = new Set<string | undefined>();
    const enter = (node: Node, ancestors: readonly unknown[]) => {
      anchors.add(node.anchor);
      if (ancestors.filter(isCollection).length >= MAX_DEPTH) throw this.#faultAt(node.range?.[0], TOO_DEEP);
    };
    visit(this.#document, {
      Seq: (_key, node, ancestors) => enter(node, ancestors),
      Alias: (_key, node, ancestors) => {
        if (!anchors.has(node.source)) {
          throw this.#faultAt(node.range?.[0], 'names no anchor; text that starts with "*" must be in quotes');
        }
        if (ancestors.some((outer) => isNode(outer) && 'anchor' in outer && outer.anchor === node.source)) {
          throw this.#faultAt(node.range?.[0], `*${node.source} is used inside itself`);
        }
      },
      Map: (_key, node, ancestors) => {
        enter(node, ancestors);
        const seen = new Set<string>();
        for (const { key } of node.items) {
          if (!isScalar(key)) throw this.#syntaxFault(node.range?.[0] ?? 0, 'BAD_KEY', 'a key must be plain text');
          const name = String(key.source ?? key.value);
          if (seen.has(name)) throw this.#faultAt(key.range?.[0], `the key ${name} is given twice`);
          seen.add(name);
        }
      },
      Scalar: (role, node) => {
        anchors.add(node.anchor);
        if (role === 'key' || typeof node.value !== 'string') return;
        node.value = node.value.replace(/\$(\$?)\{([A-Za-z_]\w*)\}/g, (whole, escaped: string, variable: string) => {
          const value = escaped ? whole.slice(1) : env[variable]?.replace(/\r$/, '');
          if (value !== undefined) return value;
          throw this.#faultAt(
            node.range?.[0],
            `${this.#keyBefore(node)}uses \${${variable}}, which is not set in the environment`,
          );
        });
      },
    });
  }

  /** YAML takes `007` for a number and `yes` for text. Where the key leaves no doubt, the value is read as it was meant. */
  #retype(issue: z.core.$ZodIssue): boolean {
    const { node } = this.#locate(issue.path as Problem['path']);
    // In a condition either type could be meant, so the one that YAML reads stands.
    if (!isScalar(node) || node.value === null || issue.path.includes('condition')) return false;
    const expected = issue.code === 'invalid_type' ? issue.expected : issue.code === 'custom' && 'string';
    const text = typeof node.value === 'string' ? node.value.trim() : undefined;
    if (text === undefined) {
      if (expected !== 'string' && expected !== 'array') return false;
      node.value = node.source;
    } else if (expected === 'number' && /^\d+$/.test(text)) node.value = Number(text);
    else if (expected === 'boolean' && /^(true|yes|on)$/i.test(text)) node.value = true;
    else if (expected === 'boolean' && /^(false|no|off)$/i.test(text)) node.value = false;
    else return false;
    return true;
  }

  /** The node at a path, and the place of the nearest part of the path that is in the text. */
  #locate(path: Problem['path']): { node?: unknown; offset: number } {
    let node: unknown = this.#document.contents;
    let offset = (isNode(node) && node.range?.[0]) || 0;
    for (const step of path) {
      const pair = isMap(node) ? node.items.find(({ key }) => isScalar(key) && String(key.value) === step) : undefined;
      const next: unknown = isSeq(node) ? node.items[Number(step)] : pair?.value;
      const mark: unknown = pair?.key ?? next;
      if (!isNode(mark)) return { offset };
      offset = mark.range?.[0] ?? offset;
      node = isAlias(next) ? next.resolve(this.#document) : next;
    }
    return { node, offset };
  }

  #keyBefore(node: Scalar): string {
    const start = node.range?.[0] ?? 0;
    const key = /([\w-]+)"?:[\s[]*$/.exec(this.text.slice(Math.max(0, start - 80), start))?.[1];
    return key ? `${key} ` : '';
  }

  #syntaxFault(offset: number, code: string, message: string): StartupError {
    if (code === 'RESOURCE_EXHAUSTION') return this.#faultAt(offset, TOO_DEEP);
    if (code === 'MULTIPLE_DOCS') return this.#faultAt(offset, 'starts a second document; keep to one');
    const line = this.text.split('\n')[this.#lineAt(offset) - 1] ?? '';
    const hint = /[[{][^"']*\$\{/.test(line) ? '; inside { } or [ ], put "${NAME}" in quotes' : '';
    // Some messages quote the value, which may be a password that starts with "!" or "|".
    const safe =
      code === 'TAG_RESOLVE_FAILED' ? 'a value that starts with "!" must be in quotes' : message.split(/: (?=\S)/)[0];
    return this.#faultAt(offset, `is not valid YAML: ${safe}${hint}`);
  }

  #faultAt(offset: number | undefined, message: string): StartupError {
    return new StartupError(`${this.name}:${this.#lineAt(offset ?? 0)}: ${message}`);
  }

  #lineAt(offset: number): number {
    return this.#lines.linePos(offset).line || 1;
  }
}
