// The programs that suites name in `@needs`: where to find each, and which package holds it.
import { spawnSync } from 'node:child_process';
import { accessSync, constants, existsSync, statSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** Where a program from conda-forge is installed, away from the rest of the machine. */
export const condaPrefix = (name) => fileURLToPath(new URL(`../../node_modules/.cache/conda/${name}`, import.meta.url));

function isProgram(path) {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** Debian keeps servers in /usr/sbin, which is on root's PATH only. */
export function onPath(...names) {
  const folders = [...(process.env.PATH ?? '').split(delimiter), '/usr/sbin'];
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find(isProgram);
}

/** The first has no browser window around its pages, and so does the same work in half the time. */
const CHROMIUMS = [
  'chromium-headless-shell',
  'chromium',
  'chromium-browser',
  'google-chrome',
  'google-chrome-stable',
  'chrome',
  'chrome.exe',
];

function chromium() {
  const path = process.env.CHROMIUM_PATH;
  if (!path) return onPath(...CHROMIUMS);
  if (isProgram(path)) return path;
  throw new Error(`CHROMIUM_PATH is "${path}", which is not a program. Point it at Chromium or Chrome.`);
}

/** Debian's own Python, since no other sees the modules that apt installs. */
function pythonWith(...modules) {
  const check = `import sys, importlib.util as u; sys.exit(not all(map(u.find_spec, sys.argv[1:])))`;
  return spawnSync('/usr/bin/python3', ['-c', check, ...modules]).status === 0 ? '/usr/bin/python3' : undefined;
}

const fromDebian = (name) => ({ find: () => onPath(name), debian: [name] });
const fromConda = (name) => ({
  find: () => onPath(name) ?? [join(condaPrefix(name), 'bin', name)].find(isProgram),
  conda: name,
});

export const PROGRAMS = {
  apache: {
    find: () => (existsSync('/usr/lib/apache2/modules/mod_auth_openidc.so') ? onPath('apache2') : undefined),
    debian: ['apache2-bin', 'libapache2-mod-auth-openidc'],
  },
  caddy: { ...fromDebian('caddy'), service: 'caddy' },
  chromium: { find: chromium, debian: ['chromium'], lighter: 'chromium-headless-shell' },
  curl: fromDebian('curl'),
  dotnet: fromConda('dotnet'),
  gitea: fromConda('gitea'),
  nginx: { ...fromDebian('nginx'), service: 'nginx' },
  'oauth2-proxy': fromConda('oauth2-proxy'),
  openssl: fromDebian('openssl'),
  'python-authlib': { find: () => pythonWith('authlib', 'requests'), debian: ['python3-authlib', 'python3-requests'] },
  'python-grpc': { find: () => pythonWith('grpc', 'grpc_tools'), debian: ['python3-grpcio', 'python3-grpc-tools'] },
  // The script of util-linux; other systems' takes other flags.
  script: { find: () => (process.platform === 'linux' ? onPath('script') : undefined), debian: ['bsdutils'] },
};

export function installCommand(name) {
  const { debian, conda } = PROGRAMS[name];
  return debian
    ? `sudo apt-get install ${debian.join(' ')}`
    : `micromamba create -y -p ${condaPrefix(name)} -c conda-forge ${conda}`;
}

/** The executable of a program that the suite names in `@needs`. */
export function program(name) {
  const path = PROGRAMS[name].find();
  if (!path) throw new Error(`This suite needs ${name}. Install it: ${installCommand(name)}`);
  return path;
}
