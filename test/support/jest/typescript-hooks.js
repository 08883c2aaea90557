// Module hooks that let Node import the TypeScript sources, by the names of their compiled files.
import { existsSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { transformSync } from '@swc/core';

const ROOT = new URL('../../../', import.meta.url).href;
const TEST_CODE = /^test\/|\/testing\/|\.spec\.ts$/;

const SWC = {
  swcrc: false,
  sourceMaps: 'inline',
  inlineSourcesContent: false,
  jsc: {
    target: 'es2023',
    parser: { syntax: 'typescript', decorators: true },
    transform: { legacyDecorator: true, decoratorMetadata: true },
  },
};

const { imports } = JSON.parse(readFileSync(new URL('package.json', ROOT), 'utf8'));
const isTypeScript = (url) => /\.ts(\?|$)/.test(url);

/** The source behind a relative name, or behind one of package.json's "imports". */
function sourceOf(specifier, parentURL) {
  if (specifier.startsWith('.')) return new URL(specifier.replace(/\.js$/, '.ts'), parentURL);
  const [, name, rest] = /^(#[\w-]+)(?:\/(.+))?$/.exec(specifier) ?? [];
  const built = imports[rest ? `${name}/*` : name]?.replace('*', rest);
  return built && new URL(built.replace('./dist/', '').replace(/\.js$/, '.ts'), ROOT);
}

export function resolve(specifier, context, next) {
  const { parentURL = '' } = context;
  const source = isTypeScript(parentURL) && sourceOf(specifier, parentURL);
  if (!source || !existsSync(source)) return next(specifier, context);
  // A helper takes on its suite's query, so that each suite has a copy of its own.
  if (TEST_CODE.test(source.href.slice(ROOT.length))) source.search = new URL(parentURL).search;
  return { url: source.href, shortCircuit: true };
}

export function load(url, context, next) {
  if (!isTypeScript(url)) return next(url, context);
  const filename = fileURLToPath(url);
  const { code } = transformSync(readFileSync(filename, 'utf8'), { ...SWC, filename });
  return { format: 'module', source: code, shortCircuit: true };
}
