// Installs the programs that suites need, as far as this machine allows without asking for a password.
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { allSuites, programsOf } from './needs.js';
import { condaPrefix, onPath, PROGRAMS } from './programs.js';

const succeeds = (command, ...args) => spawnSync(command, args, { stdio: ['ignore', 2, 2] }).status === 0;
const missingOf = (names) => names.filter((name) => !PROGRAMS[name].find());

/** A program's `lighter` package is one that not every release has. */
function installFromDebian(names, { lighter = false } = {}) {
  if (names.length === 0 || !onPath('apt-get')) return;
  const sudo = process.getuid() === 0 ? [] : ['sudo', '-n'];
  if (sudo.length > 0 && spawnSync('sudo', ['-n', 'true']).status !== 0) return;
  const packages = names.flatMap((name) => (lighter && PROGRAMS[name].lighter) || PROGRAMS[name].debian);
  const services = names.flatMap((name) => PROGRAMS[name].service ?? []);
  console.error(`Installing with apt, for the tests: ${packages.join(' ')}`);
  succeeds(
    ...sudo,
    'sh',
    fileURLToPath(new URL('apt-install.sh', import.meta.url)),
    packages.join(' '),
    services.join(' '),
  );
}

function installFromConda(names) {
  const conda = onPath('micromamba', 'mamba', 'conda');
  for (const name of conda ? names : []) {
    console.error(`Installing from conda-forge, for the tests: ${name}`);
    const channel = ['--override-channels', '-c', 'conda-forge'];
    succeeds(conda, 'create', '-y', '-q', '-p', condaPrefix(name), ...channel, PROGRAMS[name].conda);
  }
}

/** Returns the programs that these suites need and that are still missing. */
export function installFor(suites) {
  const missing = missingOf([...new Set(suites.flatMap(programsOf))]);
  if (process.env.GRANTLOG_TEST_INSTALL === 'off') return missing;
  const fromDebian = missing.filter((name) => PROGRAMS[name].debian);
  installFromDebian(fromDebian, { lighter: true });
  installFromDebian(missingOf(fromDebian.filter((name) => PROGRAMS[name].lighter)));
  installFromConda(missing.filter((name) => PROGRAMS[name].conda));
  return missingOf(missing);
}

if (process.argv[1] === fileURLToPath(import.meta.url)) installFor(allSuites());
