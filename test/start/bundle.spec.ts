import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Cli } from '../support/cli.js';
import { BIN, Grantlog } from '../support/grantlog.js';
import { App } from '../support/oauth.js';

let root;

function write(file, text) {
  mkdirSync(dirname(join(root, file)), { recursive: true });
  writeFileSync(join(root, file), text);
}

// An installation as npm lays it out, with the real launcher, and a program that says in which form it ran.
beforeEach(() => {
  root = join(mkdtempSync(join(tmpdir(), 'grantlog-')), 'node_modules/grantlog');
  write('package.json', '{ "type": "module" }');
  cpSync(dirname(BIN), join(root, 'bin'), { recursive: true });
  write('../fastify/package.json', '{ "version": "5.0.0" }');
  write('dist/apps/cli/src/main.js', `console.log('modules');`);
  write('dist/bundle/grantlog.cjs', `(function (module) { module.exports.main = () => console.log('bundle'); })`);
  write('dist/bundle/manifest.json', JSON.stringify({ digest: 'a', packages: { 'node_modules/fastify': '5.0.0' } }));
  write('agent.cjs', '');
});

const ran = (flags = [], env = {}) =>
  execFileSync(process.execPath, [...flags, 'bin/grantlog.js'], { cwd: root, env, encoding: 'utf8' }).trim();

test('the bundle runs, even if its compiled code is damaged', () => {
  expect(ran()).toBe('bundle');
  write(`dist/bundle/a.client.${process.version}.cache`, 'not compiled code');
  expect(ran(['--max-old-space-size=256'])).toBe('bundle');
});

test('an update of a package takes effect', () => {
  write('../fastify/package.json', '{ "version": "5.0.1" }');
  expect(ran()).toBe('modules');
});

test('sources that were compiled after the bundle take effect', () => {
  write('dist/build.tsbuildinfo', '');
  utimesSync(join(root, 'dist/bundle/manifest.json'), 1000, 1000);
  expect(ran()).toBe('modules');
});

test('a build without a bundle runs', () => {
  rmSync(join(root, 'dist/bundle'), { recursive: true });
  expect(ran()).toBe('modules');
});

test('a preloaded agent is given the modules', () => {
  expect([ran(['-r', './agent.cjs']), ran([], { NODE_OPTIONS: '--import=./agent.cjs' })]).toEqual([
    'modules',
    'modules',
  ]);
});

test('from its modules, the real server signs a person in and answers the admin API', async () => {
  const env = { NODE_OPTIONS: '--import=node:os' };
  const server = await Grantlog.start({ fromCommand: true, env });
  expect(await new App(server, 'spa').signIn()).toHaveProperty('id_token');
  expect(await Cli.of(server).with(env).ok('tenant', 'list')).toContain('acme');
});

test('a limit on the heap still holds, and costs none of the compiled code', () => {
  const script = `const { script } = (await import(${JSON.stringify(pathToFileURL(join(BIN, '../bundle.js')))})).loadBundle('client');
    console.log(script.cachedDataRejected, (await import('node:v8')).getHeapStatistics().heap_size_limit < 2 ** 29)`;
  const args = ['--input-type=module', '-e', script];
  const env = { NODE_OPTIONS: '--max-old-space-size=256' };
  expect(execFileSync(process.execPath, args, { env, encoding: 'utf8' })).toBe('false true\n');
});
