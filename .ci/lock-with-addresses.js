// Prints package-lock.json with the address of each package in this machine's registry. The lock file names no
// registry, and without an address npm first reads the list of every version of the package: a third of its work.
import { execSync } from 'node:child_process';
import { readFileSync } from 'node:fs';

const registry = execSync('npm config get registry', { encoding: 'utf8' }).trim().replace(/\/$/, '');
const lock = JSON.parse(readFileSync('package-lock.json', 'utf8'));

for (const [folder, entry] of Object.entries(lock.packages)) {
  const name = entry.name ?? folder.split('node_modules/').at(-1);
  if (entry.integrity) entry.resolved ??= `${registry}/${name}/-/${name.split('/').at(-1)}-${entry.version}.tgz`;
}
console.log(JSON.stringify(lock));
