import type { Server } from '@grpc/grpc-js';
import type { PackageDefinition } from '@grpc/proto-loader';
import { ReflectionService } from '@grpc/reflection';
import descriptor from 'protobufjs/ext/descriptor/index.js';
import { HEALTH } from './health.js';
import { loadProtos } from './protos.js';

interface Scope {
  name: string;
  nestedType?: Scope[];
  enumType?: Scope[];
  field?: { name: string; typeName: string; jsonName: string }[];
}

interface File {
  name: string;
  package: string;
  dependency: string[];
  messageType: Scope[];
  enumType: Scope[];
}

const { FileDescriptorProto } = descriptor;

function typesIn(prefix: string, scopes: readonly Scope[]): [string, Scope][] {
  return scopes.flatMap((scope) => {
    const name = `${prefix}.${scope.name}`;
    return [
      [name, scope] as [string, Scope],
      ...typesIn(name, [...(scope.nestedType ?? []), ...(scope.enumType ?? [])]),
    ];
  });
}

/** A name is looked for in the innermost scope first. */
function qualified(name: string, scope: string, known: ReadonlyMap<string, Scope>): string {
  if (known.has(`${scope}.${name}`)) return `${scope}.${name}`;
  return scope ? qualified(name, scope.slice(0, scope.lastIndexOf('.')), known) : name;
}

/** The loader leaves out imports and writes type names as they were typed, which strict clients refuse. */
function repaired(definition: PackageDefinition): Buffer[] {
  const [encoded = []] = Object.values(definition).flatMap((each) =>
    each.format ? [each.fileDescriptorProtos as Buffer[]] : [],
  );
  const files = encoded.map((bytes) => FileDescriptorProto.decode(bytes) as unknown as File);
  const types = new Map(files.flatMap((file) => typesIn(`.${file.package}`, [...file.messageType, ...file.enumType])));
  for (const [name, { field: fields = [] }] of types) {
    for (const field of fields) {
      if (field.typeName) field.typeName = qualified(field.typeName, name, types);
      field.jsonName = field.name.replace(/_(.)/g, (_, letter: string) => letter.toUpperCase());
    }
  }
  const wellKnown = files.filter((file) => file.package === 'google.protobuf');
  return files.map((file) => {
    if (!wellKnown.includes(file)) file.dependency = wellKnown.map(({ name }) => name);
    return Buffer.from(FileDescriptorProto.encode(file).finish());
  });
}

/** Describes the API to tools such as grpcurl. It needs no token, since the proto files are public. */
export function addReflection(server: Server): void {
  const fileDescriptorProtos = [loadProtos({ keepCase: true }), HEALTH].flatMap(repaired);
  new ReflectionService({ all: { fileDescriptorProtos } } as unknown as PackageDefinition).addToServer(server);
}
