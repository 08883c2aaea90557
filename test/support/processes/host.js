// host.js ROLE: runs one `grantlog` command after another, as its parent sends them, from the built bundle. A command has
// the process to itself: its arguments, variables, folder, output and signals. It has ended when Node would have exited.
import { readFileSync } from 'node:fs';
import { setFlagsFromString } from 'node:v8';
import { loadBundle } from '../../../bin/bundle.js';
import { optimiseLate } from './optimise-late.js';

const role = process.argv[2];
const bundle = loadBundle(role);
optimiseLate();
const known = role === 'server' && (await import('./known-results.js'));

const [RealDate, realNow, realExit] = [Date, Date.now, process.exit];
const [startedWith, startedIn] = [{ ...process.env }, process.cwd()];
/** Node's exit code for a program that still awaits something when nothing is left to do. */
const NEVER_SETTLED = 13;

/** Moves the system's clock by the seconds in a file, which may change at any time. */
function moveClock(file) {
  RealDate.now = file ? () => realNow() + Math.round(Number(readFileSync(file, 'utf8')) * 1000) : realNow;
  const construct = (_, args, target) => Reflect.construct(RealDate, args.length > 0 ? args : [Date.now()], target);
  globalThis.Date = file ? new Proxy(RealDate, { construct }) : RealDate;
}

/** A server that has stopped exits at once. Here it is given a moment to leave nothing running. */
function exitOfServer(code) {
  if (code !== 0) realExit(code);
  const deadline = setTimeout(realExit, 1000, 0).unref();
  process.once('beforeExit', () => clearTimeout(deadline));
}

async function serve({ preload, ...server }) {
  known.beginServer(server);
  // The server's code stays loaded, and so stays warm. Its clock must forget the time of the last run.
  const { clock } = await bundle.internals.clock();
  clock.maxLead = 0;
  clock.now();
  process.exit = exitOfServer;
  if (preload) await (await import(preload)).default?.(bundle.internals);
  // To save memory, the server has V8 collect often. That matters only where a test limits its heap.
  if (!process.env.NODE_OPTIONS) setTimeout(setFlagsFromString, 0, '--heap-growing-percent=200');
  return bundle.main();
}

async function run({ args, env, cwd, clockFile, ...ofServer }) {
  process.argv.splice(2, Infinity, ...args);
  for (const name of Object.keys(process.env)) delete process.env[name];
  Object.assign(process.env, startedWith, env);
  process.chdir(cwd);
  moveClock(clockFile);
  process.channel.unref();
  let settled = false;
  process.once('beforeExit', () => end(process.exitCode ?? (settled ? 0 : NEVER_SETTLED)));
  await (role === 'server' ? serve(ofServer) : bundle.evaluate().main());
  settled = true;
}

function end(code) {
  process.channel.ref();
  process.chdir(startedIn);
  for (const signal of ['SIGINT', 'SIGTERM']) process.removeAllListeners(signal);
  for (const output of [process.stdout, process.stderr]) {
    output.removeAllListeners('error').write(`\0ended ${code}\0`);
  }
  process.exitCode = undefined;
}

process.on('message', run).on('disconnect', () => realExit(1));
