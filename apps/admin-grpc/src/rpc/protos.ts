import { readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { loadSync, type Options, type PackageDefinition, type ServiceDefinition } from '@grpc/proto-loader';

export const PACKAGE = 'grantlog.admin.v1';

/** Room for the largest deployment file, as JSON. */
export const MAX_REQUEST_BYTES = 8 * 1024 * 1024;

/** Makes messages look as the generated types say, but that an unset message field is null. */
export const LOADER: Options = { longs: Number, enums: String, defaults: true };

/** Every service and message of the API, from the files that ship with the package. */
export function loadProtos(options: Options = {}): PackageDefinition {
  const root = join(dirname(createRequire(import.meta.url).resolve('grantlog/package.json')), 'proto');
  const folder = PACKAGE.replaceAll('.', '/');
  const files = readdirSync(join(root, folder)).filter((file) => file.endsWith('.proto'));
  return loadSync(
    files.map((file) => `${folder}/${file}`),
    { ...LOADER, ...options, includeDirs: [root] },
  );
}

/** By full name. */
export function servicesOf(definition: PackageDefinition): Map<string, ServiceDefinition> {
  return new Map(Object.entries(definition).filter((entry): entry is [string, ServiceDefinition] => !entry[1].format));
}
