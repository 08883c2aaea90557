import protobuf from 'protobufjs';
import { Failure } from '../frame/failure.js';
import { WELL_KNOWN } from './well-known.js';

type Fields = Record<string, unknown>;

/** `CLIENT_TYPE_SPA` of `ClientType` is `spa`. */
function shortName({ name }: protobuf.Enum, value: string): string {
  const prefix = `${name.replace(/(?<=[a-z\d])(?=[A-Z])/g, '_').toUpperCase()}_`;
  return (value.startsWith(prefix) ? value.slice(prefix.length) : value).toLowerCase();
}

function each(field: protobuf.Field, value: unknown, convert: (field: protobuf.Field, item: unknown) => unknown) {
  if (field.repeated) return (value as unknown[]).map((item) => convert(field, item));
  if (!field.map) return convert(field, value);
  return Object.fromEntries(Object.entries(value as Fields).map(([key, item]) => [key, convert(field, item)]));
}

function valueToWire({ name, resolvedType: type }: protobuf.Field, value: unknown): unknown {
  if (!(type instanceof protobuf.Enum)) return type ? toWire(type, value) : value;
  const names = Object.keys(type.values);
  const found = names.find((full) => full === value || shortName(type, full) === value);
  if (found) return type.values[found];
  const choices = names.slice(1).map((full) => shortName(type, full));
  throw new Failure(`${name} must be one of: ${choices.join(', ')}.`);
}

function valueFromWire({ type: scalar, resolvedType: type }: protobuf.Field, value: unknown): unknown {
  if (type instanceof protobuf.Type) return fromWire(type, value as Fields);
  if (type) return value === 0 ? undefined : shortName(type, type.valuesById[value as number] ?? String(value));
  if (scalar === 'bytes') return Buffer.from(value as Uint8Array);
  return scalar.endsWith('64') ? Number(value) : value;
}

function toWire(type: protobuf.Type, message: unknown): Fields {
  const known = WELL_KNOWN[type.fullName];
  if (known) return known.toWire(message as never);
  const given = Object.entries(message as Fields).filter(([, value]) => value !== undefined && value !== null);
  return Object.fromEntries(
    given.map(([name, value]) => {
      const field = type.fields[name];
      if (!field) throw new Error(`${type.name} has no field ${name}`);
      return [name, each(field, value, valueToWire)];
    }),
  );
}

function fromWire(type: protobuf.Type, message: Fields): unknown {
  const known = WELL_KNOWN[type.fullName];
  if (known) return known.fromWire(message as never);
  const present = type.fieldsArray.filter(({ name, partOf }) =>
    partOf ? Object.hasOwn(message, name) : message[name] !== null,
  );
  return Object.fromEntries(present.map((field) => [field.name, each(field, message[field.name], valueFromWire)]));
}

export function encode(type: protobuf.Type, message: object): Buffer {
  return Buffer.from(type.encode(toWire(type, message)).finish());
}

/** Plain data under the proto's own field names. A message, `optional` or enum field that is not set is undefined. */
export function decode(type: protobuf.Type, bytes: Uint8Array): unknown {
  return fromWire(type, type.decode(bytes) as unknown as Fields);
}
