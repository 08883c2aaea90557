import fc from 'fast-check';

/** GRANTLOG_TEST_FUZZ_SEED explores further; GRANTLOG_TEST_FUZZ_SCALE multiplies the runs. */
export const runs = (count: number) => ({
  seed: Number(process.env.GRANTLOG_TEST_FUZZ_SEED ?? 1),
  numRuns: count * Number(process.env.GRANTLOG_TEST_FUZZ_SCALE ?? 1),
  // A request changes the server, so a smaller one that is tried after it proves little.
  endOnFailure: true,
});

// None is a URL with a host, and none is the name of a setting that makes the server call out.
const AWKWARD = [
  ...['', ' ', '\0', 'a\0b', '\r\n', '\t', '\x7f', '\u00ff', '\ud800', 'a\udfffb', '\ufeff', '\u202e', '😀', 'İ', 'ß'],
  ...['%', '%zz', '%00', '%ff', '%c0%af', '%ed%a0%80', '%e2%82', '+', '&', '=', '#', '?', ';', ',', '"', "'", '\\'],
  ...['.', '..', '/', '//', '*', '**', ':', '@', '~', '-', '$', '$all', '[', '(', '{', '}', '[::', '${X}', '<b>'],
  ...[
    '__proto__',
    'constructor',
    'toString',
    'null',
    'true',
    '{}',
    '[]',
    '{tenant_domain}',
    'e30.e30.',
    'bnVsbA.bnVsbA.AA',
  ],
  ...['0', '-1', '1.5', '1e999', 'NaN', '9007199254740993', '9'.repeat(30), 'a'.repeat(300), 'é'.repeat(1500)],
];

export const junk = fc.oneof(
  { weight: 4, arbitrary: fc.constantFrom(...AWKWARD) },
  fc.string(),
  fc.string({ unit: 'binary' }),
);

const EDITS = {
  replace: (_text, _at, piece) => piece,
  append: (text, _at, piece) => text + piece,
  insert: (text, at, piece) => text.slice(0, at) + piece + text.slice(at),
  overwrite: (text, at, piece) => text.slice(0, at) + piece + text.slice(at + 1),
  cut: (text, at) => text.slice(0, at),
};

/** A number that picks one of however many places there turn out to be. */
export const place = fc.noBias(fc.nat(100_000));
export const pick = <T>(items: T[], at: number) => items[at % items.length];

export const edit = fc.record({ how: fc.constantFrom(...Object.keys(EDITS)), at: place, piece: junk });

export const edited = (text: string, { how, at, piece }): string => EDITS[how](text, at % (text.length + 1), piece);

const scalar = fc.oneof(junk, fc.constantFrom(null, true, false, 0, -1, 0.5, 2 ** 31, 2 ** 53, 1e308, -1e308));
const value = fc.oneof(scalar, scalar, fc.array(scalar, { maxLength: 3 }), fc.dictionary(junk, scalar, { maxKeys: 2 }));

export const graft = fc.record({
  node: place,
  how: fc.constantFrom('edit', 'edit', 'replace', 'replace', 'remove', 'wrap'),
  edit,
  value,
});

function slotsOf(parent) {
  if (typeof parent !== 'object' || parent === null) return [];
  return Object.keys(parent).flatMap((key) => [{ parent, key }, ...slotsOf(parent[key])]);
}

/** A copy of a JSON value with one of its parts, or the whole, changed. */
export function grafted(tree: unknown, change) {
  const holder = JSON.parse(JSON.stringify({ tree }));
  const { parent, key } = pick(slotsOf(holder), change.node);
  if (change.how === 'wrap') parent[key] = [parent[key]];
  else if (change.how === 'remove' && parent !== holder) delete parent[key];
  else if (change.how === 'edit' && typeof parent[key] === 'string') parent[key] = edited(parent[key], change.edit);
  else parent[key] = change.value;
  return holder.tree;
}
