export const many = <T>(length: number, make: (i: number) => T) => Array.from({ length }, (_, i) => make(i));

export const text = (length: number) => 'a'.repeat(length);

export const uri = (length: number, name: string | number = '') => `https://app.example/${name}/`.padEnd(length, 'a');

/** An object with that many levels. */
export const nested = (levels: number) => (levels === 0 ? 1 : { a: nested(levels - 1) });

/** An object whose JSON has that many characters. */
export const padded = (length: number, letter = 'a') => ({ a: letter.repeat(length - '{"a":""}'.length) });
