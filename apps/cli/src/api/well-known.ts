type Wire = Record<string, unknown>;

interface Conversion {
  toWire(value: never): Wire;
  fromWire(message: never): unknown;
}

interface Span {
  readonly seconds: unknown;
  readonly nanos: number;
}

interface Value extends Wire {
  readonly kind?: string;
}

const struct = {
  toWire: (object: Wire): Wire => ({
    fields: Object.fromEntries(
      Object.entries(object).flatMap(([key, item]) => (item === undefined ? [] : [[key, value.toWire(item)]])),
    ),
  }),
  fromWire: ({ fields }: { fields: Record<string, Value> }): Wire =>
    Object.fromEntries(Object.entries(fields).map(([key, item]) => [key, value.fromWire(item)])),
};

const list = {
  toWire: (items: unknown[]): Wire => ({ values: items.map(value.toWire) }),
  fromWire: ({ values }: { values: Value[] }): unknown[] => values.map(value.fromWire),
};

const value = {
  toWire: (item: unknown): Wire => {
    if (item === null) return { nullValue: 0 };
    if (Array.isArray(item)) return { listValue: list.toWire(item) };
    if (typeof item === 'object') return { structValue: struct.toWire(item as Wire) };
    return { [typeof item === 'boolean' ? 'boolValue' : `${typeof item}Value`]: item };
  },
  fromWire: (message: Value): unknown => {
    if (message.kind === 'listValue') return list.fromWire(message.listValue as never);
    if (message.kind === 'structValue') return struct.fromWire(message.structValue as never);
    return !message.kind || message.kind === 'nullValue' ? null : message[message.kind];
  },
};

const span = (ms: number): Wire => {
  const seconds = Math.floor(ms / 1000);
  return { seconds, nanos: Math.round((ms - seconds * 1000) * 1e6) };
};
const millisecondsOf = ({ seconds, nanos }: Span) => Number(seconds) * 1000 + nanos / 1e6;

/** The well-known types as plain JSON: a time is ISO text, a duration is seconds, and a mask is a list of names. */
export const WELL_KNOWN: Record<string, Conversion | undefined> = {
  '.google.protobuf.Struct': struct,
  '.google.protobuf.ListValue': list,
  '.google.protobuf.Value': value,
  '.google.protobuf.Timestamp': {
    toWire: (time: string | number | Date) => span(new Date(time).getTime()),
    fromWire: (message: Span) => new Date(millisecondsOf(message)).toISOString(),
  },
  '.google.protobuf.Duration': {
    toWire: (seconds: number) => span(seconds * 1000),
    fromWire: (message: Span) => millisecondsOf(message) / 1000,
  },
  '.google.protobuf.FieldMask': {
    toWire: (paths: string[]) => ({ paths }),
    fromWire: ({ paths }: { paths: string[] }) => paths,
  },
};
