// Joins the compiled program and its packages into one file for bin/bundle.js, and keeps V8's compiled code beside it.
import { createHash } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, posix } from 'node:path';
import { build } from 'esbuild';
import { BUNDLE, codeCacheOf, loadBundle, MANIFEST } from '../bin/bundle.js';
import { withPlainSpreads } from './plain-spreads.js';
import { root } from './ready.js';

/** Native addons, and a word list that few starts need. */
const LEFT_OUT = ['argon2', 'bcrypt', 'better-sqlite3', '@zxcvbn-ts/language-common'];

const ENTRY = `
  export async function main() {
    const { createProgram } = await import('./dist/apps/cli/src/program.js');
    const { run } = await import('./dist/apps/cli/src/frame/run.js');
    await run(createProgram());
  }
  // For tests, which cannot import a bundled module themselves.
  export const internals = {
    clock: () => import('#platform/process/clock'),
    store: () => import('#platform/store/store'),
    eventLog: () => import('#event-log'),
  };
  export const warmUp = {
    client: async () => {
      (await import('./dist/apps/cli/src/program.js')).createProgram();
      await Promise.all([import('./dist/apps/cli/src/api/connection.js'), import('#platform/settings/variable-doubts')]);
    },
    server: () => Promise.all([import('#auth-api/auth-api'), import('#admin-grpc/admin-grpc')]),
  };`;

const readJson = (file) => JSON.parse(readFileSync(join(root, file), 'utf8'));
/** From the project's root, even where node_modules is a link. */
const portable = (path) =>
  path.replaceAll('\\', '/').replace(/^.*?(?=node_modules\/)|^.*\/(?=dist\/(apps|libs)\/)/, '');

/** What packages would use if it were there, such as Nest's other transports, but that the product does not install. */
function notInstalled() {
  const locked = Object.entries(readJson('package-lock.json').packages);
  const nameOf = (folder) => folder.split('node_modules/').at(-1);
  const installed = new Set(
    locked.filter(([, { dev, devOptional }]) => !dev && !devOptional).map(([folder]) => nameOf(folder)),
  );
  const named = locked.flatMap(([folder, { peerDependenciesMeta = {} }]) => [
    nameOf(folder),
    ...Object.keys(peerDependenciesMeta),
  ]);
  return [...new Set(named)].filter((name) => !installed.has(name));
}

/** A module finds threads and proto files from its own place, so it keeps that place. */
const keepPlaces = {
  name: 'keep-places',
  setup: ({ onLoad }) =>
    onLoad({ filter: /\.[cm]?js$/ }, ({ path }) => {
      const file = portable(path);
      const contents = readFileSync(path, 'utf8')
        // Nest would load a second copy of it, from outside the bundle.
        .replace('createRequire(import.meta.url)(protoLoader)', `require('@grpc/proto-loader')`)
        .replaceAll('import.meta.url', `__urlOf(${JSON.stringify(file)})`)
        .replace(/(?<![.'"]|(?:const|let|var) )\b__(dir|file)name\b/g, (_, kind) => {
          return `__pathOf(${JSON.stringify(kind === 'dir' ? posix.dirname(file) : file)})`;
        });
      return { contents: file.startsWith('dist/') ? withPlainSpreads(contents) : contents };
    }),
};

function licenceOf(folder) {
  const { name, version, license } = readJson(`${folder}/package.json`);
  const files = readdirSync(join(root, folder), { withFileTypes: true });
  const notices = files.filter((file) => file.isFile() && /^(licen[cs]e|notice|copying)/i.test(file.name));
  return [
    `${name} ${version} (${license})`,
    ...notices.map((file) => readFileSync(join(root, folder, file.name), 'utf8')),
  ].join('\n\n');
}

/** One wide character would make V8 hold the whole source at two bytes each. Only String.raw can tell an escape from it. */
function inAscii(source) {
  if (/String\.raw`[^`]*[\u0080-\uffff]/.test(source)) return source;
  return source.replace(/[\u0080-\uffff]/g, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

/** A program that starts meanwhile never reads half a file. */
function writeWhole(file, contents) {
  writeFileSync(`${file}.${process.pid}`, contents);
  renameSync(`${file}.${process.pid}`, file);
}

const { outputFiles, metafile } = await build({
  absWorkingDir: root,
  stdin: { contents: ENTRY, resolveDir: root },
  bundle: true,
  write: false,
  metafile: true,
  platform: 'node',
  format: 'cjs',
  external: [...LEFT_OUT, ...notInstalled()],
  plugins: [keepPlaces],
  banner: { js: `(function (module, require, __pathOf, __urlOf) { 'use strict';` },
  footer: { js: '})' },
  legalComments: 'none',
  // The rest makes each module resolve and behave as it does on its own, but that a class may get another name:
  // `keepNames` makes a request take a fifth longer.
  conditions: ['module-sync'],
  ignoreAnnotations: true,
  tsconfigRaw: {},
  supported: { 'dynamic-import': false },
  logLevel: 'error',
  logOverride: { 'empty-import-meta': 'error' },
});

const contents = inAscii(outputFiles[0].text);
const folderOf = (file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(portable(file))?.[0] ?? [];
const folders = [...new Set(Object.keys(metafile.inputs).flatMap(folderOf))].sort();
const manifest = {
  digest: createHash('sha256').update(contents).digest('hex').slice(0, 16),
  packages: Object.fromEntries(folders.map((folder) => [folder, readJson(`${folder}/package.json`).version])),
};

const folder = dirname(BUNDLE);
mkdirSync(folder, { recursive: true });
for (const file of readdirSync(folder)) {
  if (file.endsWith('.cache') && !file.startsWith(manifest.digest)) rmSync(join(folder, file), { force: true });
}
writeWhole(BUNDLE, contents);
writeWhole(join(folder, 'LICENSES.txt'), folders.map(licenceOf).join(`\n\n${'-'.repeat(80)}\n\n`));
writeWhole(MANIFEST, JSON.stringify(manifest, null, 2));

// V8 compiles a function when it is first called, so the code is kept after the modules have run.
const { script, warmUp } = loadBundle('client');
for (const role of ['client', 'server']) {
  await warmUp[role]();
  writeWhole(codeCacheOf(manifest, role), script.createCachedData());
}
