import { type ChildProcess, spawn, type SpawnOptions } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { killAll } from '../../support/jest/sweep.js';

const children: ChildProcess[] = [];
const folders: string[] = [];
afterAll(() => {
  killAll(children.filter((child) => child.pid && child.exitCode === null && !child.signalCode).map(({ pid }) => pid));
  for (const folder of folders) rmSync(folder, { recursive: true, force: true });
});

export const inProject = (path: string) => fileURLToPath(new URL(`../../../${path}`, import.meta.url));

export function tempFolder() {
  folders.push(mkdtempSync(join(tmpdir(), 'grantlog-client-')));
  return folders.at(-1);
}

/** Runs a program until the test file ends. It inherits no variable, so no proxy setting leads it off the machine. */
export function run(program: string, args: string[], env = {}, options: SpawnOptions = {}) {
  // A process group of its own, since Apache signals its whole group.
  const child = spawn(program, args, { ...options, env, detached: true });
  children.push(child);
  const closed = once(child, 'close');
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (output += chunk));

  /** The first match in all that it has printed. */
  async function printed(pattern: RegExp) {
    for (const deadline = Date.now() + 50_000; !pattern.test(output); await sleep(20)) {
      if ((child.stderr.closed && child.stdout.closed) || Date.now() > deadline)
        throw new Error(`${program} did not print ${pattern}:\n${output}`);
    }
    return pattern.exec(output);
  }
  return { child, printed, finished: () => closed.then(([code]) => ({ code, output })) };
}
