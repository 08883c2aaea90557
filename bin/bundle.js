// Runs the one file that scripts/bundle.js makes of the program's 2,000 modules, which take most of a start to find and compile.
import { isAscii } from 'node:buffer';
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { Script } from 'node:vm';

const ROOT = fileURLToPath(new URL('..', import.meta.url));
export const BUNDLE = join(ROOT, 'dist/bundle/grantlog.cjs');
export const MANIFEST = join(ROOT, 'dist/bundle/manifest.json');

const require = createRequire(BUNDLE);
const readJson = (file) => JSON.parse(readFileSync(file, 'utf8'));

/** V8 checks only the length of the source that compiled code was made from, so the name ties the two together. */
export const codeCacheOf = ({ digest }, role) => join(ROOT, `dist/bundle/${digest}.${role}.${process.version}.cache`);

/** Where a file of the project, or one under node_modules/, is in this installation. */
function locate(path) {
  if (!path.startsWith('node_modules/')) return join(ROOT, path);
  const places = require.resolve.paths('package').map((folder) => join(folder, path.slice('node_modules/'.length)));
  return places.find(existsSync);
}

/** Not once the sources were compiled again, or a package in it was updated: a fix must take effect. */
export function bundleIsCurrent() {
  if (!existsSync(MANIFEST)) return false;
  const written = (file) => statSync(file).mtimeMs;
  const compilations = readdirSync(join(ROOT, 'dist')).filter((file) => file.endsWith('.tsbuildinfo'));
  if (compilations.some((file) => written(join(ROOT, 'dist', file)) > written(MANIFEST))) return false;
  return Object.entries(readJson(MANIFEST).packages).every(([folder, version]) => {
    const file = locate(`${folder}/package.json`);
    return file !== undefined && readJson(file).version === version;
  });
}

/** V8 takes compiled code only under the flags that made it. A limit on the heap is in force by now, and changes no code. */
function withoutHeapFlag(compile) {
  const flags = `${process.env.NODE_OPTIONS ?? ''} ${process.execArgv.join(' ')}`;
  const limit = flags.match(/--max[-_]old[-_]space[-_]size=\d+/g)?.at(-1);
  if (!limit) return compile();
  const { setFlagsFromString } = require('node:v8');
  setFlagsFromString('--max-old-space-size=0');
  try {
    return compile();
  } finally {
    setFlagsFromString(limit);
  }
}

/** The role is `server` or `client`. A client would take longer to load the server's compiled code than to do its work. */
export function loadBundle(role) {
  const cache = codeCacheOf(readJson(MANIFEST), role);
  const cachedData = existsSync(cache) ? readFileSync(cache) : undefined;
  const source = readFileSync(BUNDLE);
  const text = source.toString(isAscii(source) ? 'latin1' : 'utf8');
  const script = withoutHeapFlag(() => new Script(text, { filename: BUNDLE, cachedData }));
  /** Each call gives a new copy of every module. */
  const evaluate = () => {
    const module = { exports: {} };
    script.runInThisContext()(module, require, locate, (path) => pathToFileURL(locate(path)).href);
    return module.exports;
  };
  return { ...evaluate(), evaluate, script };
}
