// Runs `grantlog` commands in processes that are used again. A new process spends more time on loading and warming up
// the program than most tests spend on their requests.
import { fork } from 'node:child_process';
import { EventEmitter } from 'node:events';

const HOST = new URL('host.js', import.meta.url);
const ENDED = /\0ended (\d+)\0/;
/** Node reads these as it starts, so a command that has one gets a new process. */
const READ_AT_START = /^(NODE_|UV_|LD_|DYLD_|OPENSSL_|SSL_CERT_|LC_|LANG$|TZ$)/;
const MAX_IDLE = 3;
/** Whatever a run leaves in memory must not add up. */
const MAX_RUNS = 40;

const idle = { server: [], client: [] };
let suite = 0;
/** What processes did after their command had ended. */
const strays = [];
export const takeStrays = () => strays.splice(0);

/** At the end of a suite: lets go of the processes that have had their share of runs, and gives the pids of the rest. */
export function keepIdleHosts() {
  suite++;
  for (const role of Object.keys(idle)) idle[role] = idle[role].filter(({ runs }) => runs < MAX_RUNS);
  return Object.values(idle).flatMap((hosts) => hosts.map(({ child }) => child.pid));
}

function keepAlive(child, keep) {
  for (const handle of [child, child.channel, child.stdout, child.stderr]) handle?.[keep ? 'ref' : 'unref']();
}

function startHost(role, env) {
  const child = fork(HOST, [role], { env, execArgv: [], stdio: ['ignore', 'pipe', 'pipe', 'ipc'] });
  const host = { child, runs: 0 };
  for (const output of [child.stdout, child.stderr]) {
    output.setEncoding('utf8').on('data', (text) => idle[role].includes(host) && strays.push(text));
  }
  child.once('exit', (code, signal) => {
    if (idle[role].includes(host)) strays.push(`It ended with ${code ?? signal}.`);
    idle[role] = idle[role].filter((other) => other !== host);
  });
  return host;
}

/** One run of a command. It has what tests use of a ChildProcess, and its signals are real. */
export class Hosted extends EventEmitter {
  stdout = new EventEmitter();
  stderr = new EventEmitter();
  exitCode = null;
  signalCode = null;
  #child;

  /**
   * Beside `args`, `env` and `cwd`, a server may have:
   * - `clockFile`, which holds the seconds by which to move the system's clock;
   * - `rsaKeyFile`, which keeps its first RSA key for the servers of later suites;
   * - `preload`, the URL of a module to run first.
   */
  constructor(command) {
    super();
    const { args, env: given, preload } = command;
    const role = args[0] === 'serve' ? 'server' : 'client';
    const env = Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined));
    const atStart = Object.entries(env).filter(([name]) => READ_AT_START.test(name));
    const reusable = !preload && atStart.every(([name, value]) => process.env[name] === value);
    const host = (reusable && idle[role].pop()) || startHost(role, Object.fromEntries(atStart));
    const child = (this.#child = host.child);
    keepAlive(child, true);

    const onClose = (code, signal) => this.#close(code, signal);
    child.once('close', onClose);
    void Promise.all([this.#relay('stdout'), this.#relay('stderr')]).then(([code]) => {
      child.off('close', onClose);
      host.runs++;
      if (reusable && idle[role].length < MAX_IDLE) idle[role].push(host);
      else child.kill('SIGKILL');
      keepAlive(child, false);
      this.#close(code, null);
    });
    child.send({ ...command, env, suite });
  }

  get pid() {
    return this.#child.pid;
  }

  kill(signal) {
    if (this.exitCode === null && this.signalCode === null) this.#child.kill(signal);
  }

  /** Passes output on, and resolves with the exit code that the host writes after it. */
  #relay(name) {
    return new Promise((resolve) => {
      let held = '';
      const onData = (chunk) => {
        const text = held + chunk;
        const end = ENDED.exec(text);
        // The mark may come in two parts.
        const cut = end?.index ?? text.length - (/\0[^\0]{0,9}$/.exec(text)?.[0].length ?? 0);
        held = text.slice(cut);
        if (cut > 0) this[name].emit('data', text.slice(0, cut));
        if (!end) return;
        if (held.length > end[0].length) strays.push(held.slice(end[0].length));
        this.#child[name].off('data', onData);
        resolve(Number(end[1]));
      };
      this.#child[name].on('data', onData);
    });
  }

  #close(code, signal) {
    [this.exitCode, this.signalCode] = [code, signal];
    this.emit('close', code, signal);
  }
}
