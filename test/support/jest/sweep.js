// Ends the processes that tests started, and removes their folder. As a program, it does so once its input closes,
// which also happens when the process that runs the tests is killed. Each line of input lists the pids still running.
import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';

function parentOf(pid) {
  try {
    return Number(readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ').at(-1).split(' ')[1]);
  } catch {
    return undefined;
  }
}

/** Such as nginx's workers, which outlive their master. Only Linux tells them this way. */
function withDescendants(pids) {
  if (pids.length === 0 || !existsSync('/proc/self/stat')) return pids;
  const all = readdirSync('/proc').map(Number).filter(Boolean);
  const parents = new Map(all.map((pid) => [pid, parentOf(pid)]));
  const found = new Set(pids);
  for (const parent of found) for (const pid of all) if (parents.get(pid) === parent) found.add(pid);
  return [...found];
}

export function killAll(pids) {
  // The negative pid is the process group, for those that lead one, as Chromium does.
  for (const target of [...withDescendants(pids), ...pids.map((pid) => -pid)]) {
    try {
      process.kill(target, 'SIGKILL');
    } catch {
      // It has gone already.
    }
  }
}

export function sweep(pids, folder) {
  killAll(pids);
  rmSync(folder, { recursive: true, force: true, maxRetries: 10 });
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  let pids = [];
  for await (const line of createInterface(process.stdin)) pids = JSON.parse(line);
  sweep(pids, process.argv[2]);
}
