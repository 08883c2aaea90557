// Points dependency-cruiser at the sources behind package.json's "imports", which name the build.
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';

const { imports } = JSON.parse(readFileSync('package.json', 'utf8'));

const alias = Object.fromEntries(
  Object.entries(imports).map(([name, built]) => [
    name.endsWith('/*') ? name.slice(0, -2) : `${name}$`,
    resolve(built.replace('./dist/', '').replace(/(\/\*)?\.js$/, '')),
  ]),
);

export default { resolve: { alias } };
