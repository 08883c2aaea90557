// Jest's Node environment, which also sees to it that no process or temporary file outlives the run, however that ends.
import { spawn } from 'node:child_process';
import { subscribe } from 'node:diagnostics_channel';
import { chmodSync, existsSync, mkdtempSync, readFileSync, statfsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join, relative } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { keepIdleHosts } from '../processes/hosted.js';
import exitWithParent from './exit-with-parent.js';
import { killAll, sweep } from './sweep.js';

const { TestEnvironment } = createRequire(import.meta.resolve('jest'))('jest-environment-node');

/** Memory, where there is room in it, spares the tests the wait for each sync. A kill loses no more there than on a disk. */
function scratchSpace() {
  const mounts = existsSync('/proc/mounts') ? readFileSync('/proc/mounts', 'utf8') : '';
  if (process.env.TMPDIR || !/ \/dev\/shm tmpfs rw(?!\S*noexec)/.test(mounts)) return tmpdir();
  const { bavail, bsize } = statfsSync('/dev/shm');
  return bavail * bsize > 4e9 ? '/dev/shm' : tmpdir();
}

const folder = mkdtempSync(join(scratchSpace(), 'grantlog-test-'));
// Apache and nginx read their files as another user.
chmodSync(folder, 0o711);
process.env[process.platform === 'win32' ? 'TEMP' : 'TMPDIR'] = folder;

// In a process group of its own, so that what interrupts the run does not reach it.
const sweeper = spawn(process.execPath, [fileURLToPath(new URL('sweep.js', import.meta.url)), folder], {
  detached: true,
  stdio: ['pipe', 'ignore', 'ignore'],
});
sweeper.unref();
sweeper.stdin.unref();

const running = new Set();
const tellSweeper = () => sweeper.stdin.write(`${JSON.stringify([...running])}\n`);
subscribe('child_process', ({ process: child }) => {
  child.once('spawn', () => running.add(child.pid) && tellSweeper());
  child.once('exit', () => running.delete(child.pid) && tellSweeper());
});
process.once('exit', () => sweep([...running], folder));
exitWithParent();

/** What keeps this process alive now, and did not `before`. */
function heldSince(before) {
  const earlier = [...before];
  return process.getActiveResourcesInfo().filter((kind) => {
    const index = earlier.indexOf(kind);
    return index < 0 || !earlier.splice(index, 1);
  });
}

export default class SweptEnvironment extends TestEnvironment {
  #before = process.getActiveResourcesInfo();
  #suite;

  constructor(config, context) {
    super(config, context);
    this.#suite = relative(config.projectConfig.rootDir, context.testPath);
  }

  async teardown() {
    const kept = keepIdleHosts();
    killAll([...running].filter((pid) => !kept.includes(pid)));
    await super.teardown();
    for (const end = Date.now() + 1000; heldSince(this.#before).length > 0 && Date.now() < end;) await sleep(10);
    const held = heldSince(this.#before);
    // Jest itself would say only that some worker did not exit.
    if (held.length > 0) process.stderr.write(`LEFT OPEN by ${this.#suite}: ${held.join(', ')}\n`);
  }
}
