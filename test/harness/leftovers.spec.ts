import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { eventually } from '../support/eventually.js';

const here = (path) => fileURLToPath(new URL(path, import.meta.url));

const SERVER = `const server = require('net').createServer().listen(0, '127.0.0.1', () => console.log(server.address().port))`;

/** Runs jest on a suite that starts a server, makes a folder, clears up neither, and then does `last`. */
async function carelessRun(last) {
  const rootDir = mkdtempSync(join(tmpdir(), 'run-'));
  const [temporary, portFile] = [join(rootDir, 'tmp'), join(rootDir, 'port')];
  mkdirSync(temporary);
  writeFileSync(
    join(rootDir, 'careless.test.js'),
    `test('careless', async () => {
      const fs = require('fs');
      fs.mkdtempSync(require('os').tmpdir() + '/data-');
      const child = require('child_process').spawn(process.execPath, ['-e', ${JSON.stringify(SERVER)}], { detached: true });
      const [port] = await require('events').once(child.stdout, 'data');
      fs.writeFileSync(${JSON.stringify(portFile)}, port);
      ${last};
    }, 60000);`,
  );
  const config = {
    rootDir,
    cacheDirectory: join(rootDir, 'cache'),
    transform: {},
    testEnvironment: here('../support/jest/environment.js'),
  };
  const args = [here('../../node_modules/jest/bin/jest.js'), '--config', JSON.stringify(config), '--forceExit'];
  const jest = spawn(process.execPath, args, { env: { TMPDIR: temporary } });
  let output = '';
  jest.stderr.on('data', (chunk) => (output += chunk));
  const ended = once(jest, 'close').then(() => output);
  await eventually(() => expect(existsSync(portFile) && readFileSync(portFile, 'utf8')).toMatch(/\d\n/), 55_000);
  return { jest, ended, temporary, port: Number(readFileSync(portFile, 'utf8')) };
}

const listens = (port) =>
  new Promise((resolve) => {
    const socket = connect(port, '127.0.0.1', () => resolve(Boolean(socket.destroy()))).on('error', () =>
      resolve(false),
    );
  });

const expectNothingLeft = ({ temporary, port }) =>
  eventually(async () => expect([await listens(port), readdirSync(temporary)]).toEqual([false, []]));

test('a failed run leaves no server or folder, and a suite that holds something open is named', async () => {
  const run = await carelessRun(`require('net').createServer().listen(0, '127.0.0.1'); throw new Error('failed')`);
  expect(await run.ended).toContain('LEFT OPEN by careless.test.js: TCPServerWrap');
  await expectNothingLeft(run);
});

test.each(['SIGINT', 'SIGKILL'])('a run that gets %s leaves no server or folder', async (signal) => {
  const run = await carelessRun('await new Promise(() => {})');
  expect([await listens(run.port), readdirSync(run.temporary).length]).toEqual([true, 1]);
  run.jest.kill(signal);
  await expectNothingLeft(run);
});
