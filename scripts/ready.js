// Installs and builds, each only when it must. Uses nothing but Node, since it runs on a fresh clone.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { bundleIsCurrent } from '../bin/bundle.js';

export const root = fileURLToPath(new URL('..', import.meta.url));

export function run(command, args, options = {}) {
  const { status, error } = spawnSync(command, args, { cwd: root, stdio: 'inherit', ...options });
  if (error) console.error(`Could not run ${command}: ${error.message}`);
  if (status !== 0) process.exit(status ?? 1);
}

/** Does the work unless the stamp file shows that it was done for the same inputs. */
function unlessDone(stampFile, inputs, work) {
  const stamp = join(root, stampFile);
  const digest = createHash('sha256').update(inputs).digest('hex');
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === digest) return;
  work();
  writeFileSync(stamp, digest);
}

export function install() {
  if (spawnSync(process.execPath, [join(root, 'scripts/installed.js')], { cwd: root }).status === 0) return;
  console.error('Installing dependencies (a few minutes if SQLite has to be compiled)...');
  // node-gyp compiles on one core unless it is told otherwise.
  const env = { JOBS: 'max', ...process.env };
  // keycloak-connect brings along a driver that nothing here uses, and an npm without `allowScripts` would fetch it.
  env.CHROMEDRIVER_SKIP_DOWNLOAD = 'true';
  // With the headers that came with Node, compiling needs no download.
  const prefix = dirname(dirname(process.execPath));
  if (existsSync(join(prefix, 'include/node/node.h'))) env.npm_config_nodedir ??= prefix;
  run('npm', ['ci', '--include=dev', '--loglevel=error'], { env, shell: process.platform === 'win32' });
}

export function build(compile = () => run(process.execPath, ['node_modules/typescript/bin/tsc'])) {
  const sources = ['apps', 'libs']
    .flatMap((top) => readdirSync(join(root, top), { recursive: true }).map((file) => join(top, file)))
    .filter((file) => file.endsWith('.ts') && !file.endsWith('.spec.ts'))
    .concat('tsconfig.json', 'package-lock.json');
  const inputs = sources.map((file) => `${file} ${statSync(join(root, file)).mtimeMs}`).join('\n');
  unlessDone('dist/.built', inputs, () => {
    console.error('Building...');
    compile();
  });
  if (!bundleIsCurrent()) run(process.execPath, ['scripts/bundle.js']);
}

export function ready() {
  const [major, minor] = process.versions.node.split('.').map(Number);
  if (major < 20 || (major === 20 && minor < 19)) {
    console.error(`Grantlog needs Node 20.19 or later; this is ${process.version}.`);
    process.exit(1);
  }
  install();
  build();
}
