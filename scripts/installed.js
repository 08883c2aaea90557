// Exits with 0 only if node_modules holds what the lock file names, built for this version of Node.
import { readFileSync } from 'node:fs';

const read = (file) => JSON.parse(readFileSync(file, 'utf8'));

for (const [path, { version, optional, devOptional }] of Object.entries(read('package-lock.json').packages)) {
  if (path && !optional && !devOptional && read(`${path}/package.json`).version !== version) process.exit(1);
}
const { default: Database } = await import('better-sqlite3');
new Database(':memory:').close();
