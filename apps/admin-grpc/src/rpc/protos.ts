import { readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { loadSync, type Options, type PackageDefinition, type ServiceDefinition } from '@grpc/proto-loader';
import protobuf from 'protobufjs';

export const PACKAGE = 'grantlog.admin.v1';

export function isApiPath(path: string): boolean {
  return path.startsWith(`/${PACKAGE}.`);
}

/** Makes messages look as the generated types say, but that an unset message field is null. */
export const LOADER: Options = { longs: Number, enums: String, defaults: true };

function protoFiles(): { root: string; files: string[] } {
  const root = join(dirname(createRequire(import.meta.url).resolve('grantlog/package.json')), 'proto');
  const folder = PACKAGE.replaceAll('.', '/');
  const names = readdirSync(join(root, folder)).filter((name) => name.endsWith('.proto'));
  return { root, files: names.map((name) => `${folder}/${name}`) };
}

/** Every service and message of the API, from the files that ship with the package. */
export function loadProtos(options: Options = {}): PackageDefinition {
  const { root, files } = protoFiles();
  return loadSync(files, { ...LOADER, ...options, includeDirs: [root] });
}

/** The same, with each field linked to its type, which the loader keeps to itself. */
export function loadSchema(): protobuf.Root {
  const { root, files } = protoFiles();
  const schema = new protobuf.Root();
  schema.resolvePath = (_origin, file) => join(root, file);
  schema.loadSync(files).resolveAll();
  return schema;
}

/** By full name. */
export function servicesOf(definition: PackageDefinition): Map<string, ServiceDefinition> {
  return new Map(Object.entries(definition).filter((entry): entry is [string, ServiceDefinition] => !entry[1].format));
}
