import { execFile } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { Cli } from '../support/cli.js';
import { Grantlog } from '../support/grantlog.js';

const here = (path) => fileURLToPath(new URL(path, import.meta.url));

/** Debian's own, which sees python3-grpcio and python3-grpc-tools. */
const python = (args, env = {}) => promisify(execFile)('/usr/bin/python3', args, { env });

async function makeStubs(folder) {
  const protos = readdirSync(here('../../proto/grantlog/admin/v1')).map((file) => `grantlog/admin/v1/${file}`);
  mkdirSync(join(folder, 'grantlog/admin/v1'), { recursive: true });
  for (const file of protos) {
    // The compiler in Debian's package is older than proto3's `optional`, which stands for a oneof of one field.
    const text = readFileSync(here(`../../proto/${file}`), 'utf8');
    writeFileSync(join(folder, file), text.replace(/^ *optional (\S+ (\w+) = \d+;)/gm, 'oneof optional_$2 { $1 }'));
  }
  const options = [`-I${folder}`, `--python_out=${folder}`, `--grpc_python_out=${folder}`];
  await python(['-m', 'grpc_tools.protoc', ...options, ...protos]);
}

test('a Python client made from the proto files alone gets a token, creates, updates and pages', async () => {
  const server = await Grantlog.start();
  await makeStubs(server.folder);

  const before = Date.now();
  const { stdout } = await python([here('admin_client.py')], { ...Cli.of(server).env, PYTHONPATH: server.folder });
  const { created, ...seen } = JSON.parse(stdout);
  expect(seen).toEqual({
    anonymous: 'UNAUTHENTICATED',
    display_name: 'Pitão',
    magic_link: [true, false],
    stale: 'ABORTED',
    listed: ['tenants/acme', 'tenants/python'],
  });
  expect(created).toBeGreaterThanOrEqual(before);
  expect(created).toBeLessThanOrEqual(Date.now());
});
