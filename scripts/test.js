// Runs jest with the arguments given, but for three of its own:
//   --unit          only the unit tests, with no build
//   --skip-nothing  a suite that lacks a program fails the run
//   --slow          the suites named *.slow.ts instead, which no other run includes
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { relative } from 'node:path';
import { install, ready, root } from './ready.js';
import { installFor } from './testing/install.js';
import { allSuites, isUnit, programsOf } from './testing/needs.js';
import { installCommand } from './testing/programs.js';

const JEST = 'node_modules/jest/bin/jest.js';
const OWN = ['--unit', '--skip-nothing', '--slow'];
const [unit, skipNothing, slow] = OWN.map((flag) => process.argv.includes(flag));
const args = process.argv.slice(2).filter((arg) => !OWN.includes(arg));
const ending = slow ? '.slow.ts' : '.spec.ts';
if (slow) args.push(`--testMatch=**/*${ending}`);

function chosenSuites() {
  if (args.length === 0) return allSuites();
  const { stdout } = spawnSync(process.execPath, [JEST, '--listTests', ...args], { cwd: root, encoding: 'utf8' });
  return allSuites(ending).filter((suite) => stdout.includes(suite));
}

/** Resolves with jest's exit code. */
async function jestWithout(suites) {
  const ignored = suites.map((suite) => relative(root, suite).replace(/[^\w/-]/g, '\\$&'));
  const flags = ignored.length > 0 ? [`--testPathIgnorePatterns=${ignored.join('|')}`, '--passWithNoTests'] : [];
  // The channel closes if this process is killed, and jest then ends too.
  const jest = spawn(process.execPath, [JEST, ...args, ...flags], { cwd: root, stdio: [0, 1, 2, 'ipc'] });
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => jest.kill(signal));
  const [code] = await once(jest, 'exit');
  return code ?? 1;
}

async function runUnitTests() {
  install();
  return jestWithout(allSuites().filter((suite) => !isUnit(suite)));
}

async function runAll() {
  ready();
  const suites = chosenSuites();
  const missing = installFor(suites);
  const skipped = suites.filter((suite) => programsOf(suite).some((name) => missing.includes(name)));
  const code = skipped.length > 0 && skipNothing ? 1 : await jestWithout(skipped);
  for (const name of missing) {
    console.error(`\nNOT RUN, for want of ${name}. To get it: ${installCommand(name)}`);
    for (const suite of skipped) if (programsOf(suite).includes(name)) console.error(`  ${relative(root, suite)}`);
  }
  return code;
}

process.exitCode = await (unit ? runUnitTests() : runAll());
