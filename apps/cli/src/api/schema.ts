import { existsSync, readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import protobuf from 'protobufjs';
import { PACKAGE_ROOT } from '../frame/package-root.js';

const PACKAGE = 'grantlog.admin.v1';

export interface Rpc {
  readonly path: string;
  readonly request: protobuf.Type;
  readonly response: protobuf.Type;
}

let loaded: protobuf.Root | undefined;

function load(): protobuf.Root {
  const folder = PACKAGE.replaceAll('.', '/');
  const root = new protobuf.Root();
  root.resolvePath = (_origin, file) => {
    const own = join(PACKAGE_ROOT, 'proto', file);
    return existsSync(own) ? own : createRequire(import.meta.url).resolve(`protobufjs/${file}`);
  };
  const files = readdirSync(join(PACKAGE_ROOT, 'proto', folder)).filter((file) => file.endsWith('.proto'));
  root.loadSync(
    files.map((file) => `${folder}/${file}`),
    { keepCase: true },
  );
  root.resolveAll();
  return root;
}

/** `name` is such as `TenantService/GetTenant`. */
export function findRpc(name: string): Rpc {
  const [service, method = ''] = name.split('/');
  const found = (loaded ??= load()).lookupService(`${PACKAGE}.${service}`).methods[method];
  if (!found?.resolvedRequestType || !found.resolvedResponseType) throw new Error(`the API has no ${name}`);
  return { path: `/${PACKAGE}.${name}`, request: found.resolvedRequestType, response: found.resolvedResponseType };
}
