/** JSON with the keys of every object sorted, so that equal values give equal text. */
export function canonicalJson(value: unknown): string {
  return JSON.stringify(value, (_, item: unknown) =>
    item !== null && typeof item === 'object' && !Array.isArray(item)
      ? Object.fromEntries(Object.entries(item).sort(([a], [b]) => (a < b ? -1 : 1)))
      : item,
  );
}

/** The wanted fields that differ from the current ones, or nothing if none does. */
export function changesTo<T extends object>(current: T, wanted: Partial<T>): Partial<T> | undefined {
  const changed = Object.entries(wanted).filter(
    ([key, value]) => value !== undefined && canonicalJson(value) !== canonicalJson(current[key as keyof T]),
  );
  return changed.length > 0 ? (Object.fromEntries(changed) as Partial<T>) : undefined;
}

export function merged<T extends object>(current: T, wanted: Partial<T>): T {
  return { ...current, ...changesTo(current, wanted) };
}
