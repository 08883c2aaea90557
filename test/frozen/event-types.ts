import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const LIBS = fileURLToPath(new URL('../../libs', import.meta.url));

const namesIn = (text: string) => [...text.matchAll(/'([A-Z][a-z]\w+)'/g)].map(([, name]) => name);

/** Every event type that the source declares or writes, sorted. */
export function eventTypesInSource(): string[] {
  const source = readdirSync(LIBS, { recursive: true, encoding: 'utf8' })
    .filter((file) => file.endsWith('.ts') && !/\.spec\.ts$|\btesting\b/.test(file))
    .map((file) => readFileSync(join(LIBS, file), 'utf8'))
    .join('\n');
  const spelledOut = [...source.matchAll(/\btype: ?([^;,{}]*)/g)].flatMap(([, value]) => namesIn(value));
  // Tenants, clients and users share their transitions, whose types are put together from two parts.
  const [nouns, transitions] = [/type Noun =([^;]*)/, /type Transition =([^;]*)/].map((union) =>
    namesIn(union.exec(source)[1]),
  );
  const composed = nouns.flatMap((noun) => transitions.map((transition) => noun + transition));
  return [...new Set([...spelledOut, ...composed])].sort();
}
