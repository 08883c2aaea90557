import type { Fields } from '#application/admin/fields';
import { InvalidInput } from '#application/shapes/parse';
import { camelKeys } from '#application/shapes/wire-names';

/** The generated types call a mask a list; the loader gives the message. */
type Mask = readonly string[] | { readonly paths: readonly string[] } | null | undefined;

const isSet = (value: unknown) => value != null && !(Array.isArray(value) && value.length === 0);

export function pathsOf(mask: Mask): readonly string[] {
  return mask && 'paths' in mask ? mask.paths : (mask ?? []);
}

/**
 * What a create or update asks for, under wire names (AIP-134). With no mask, that is the fields that are set.
 * A field that the mask names and the message leaves unset is null.
 */
export function maskedFields(message: object | null | undefined, writable: readonly string[], mask?: Mask): Fields {
  const paths = pathsOf(mask);
  const all = paths.length === 1 && paths[0] === '*';
  const problems = (all ? [] : paths)
    .map((path, i) => ({ known: writable.includes(path), path: ['update_mask', 'paths', i], text: path.slice(0, 100) }))
    .filter(({ known }) => !known)
    .map(({ path, text }) => ({ path, message: `names "${text}", which is not a field that can be changed` }));
  if (problems.length > 0) throw new InvalidInput(problems);

  const fields: Record<string, unknown> = {};
  for (const name of writable) {
    const [key = name] = Object.keys(camelKeys({ [name]: true }));
    const value = (message as Fields | null | undefined)?.[key];
    if (paths.length === 0 ? isSet(value) : all || paths.includes(name)) fields[name] = value ?? null;
  }
  return fields;
}
