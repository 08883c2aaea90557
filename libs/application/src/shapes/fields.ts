import { z } from 'zod';

// Building blocks of the shapes that the deployment file, the admin API and the pages share.

/** One line of text that a person typed. */
export function line(max = 200) {
  return z
    .string()
    .trim()
    .min(1, 'is empty')
    .max(max, `is longer than ${max} characters`)
    .regex(/^[^\p{Cc}\p{Cs}]*$/u, 'holds a control character');
}

export function list<T extends z.ZodType>(item: T, max = 100) {
  return z.array(item).max(max, `has more than ${max} entries`);
}

export function oneOf<const T extends readonly string[]>(values: T) {
  return z.enum(values, `must be one of: ${values.join(', ')}`);
}

export function whole(min: number, max: number, unit = '') {
  const error = `must be a whole number${unit && ` of ${unit}`} from ${min} to ${max}`;
  return z.number().int(error).min(min, error).max(max, error);
}

export function seconds(min: number, max: number) {
  return whole(min, max, 'seconds');
}

export const webUrl = line(2000).pipe(z.url({ protocol: /^https?$/, error: 'must be an http or https URL' }));
