import { createHash } from 'node:crypto';

/** Gives a function that draws whole numbers below its argument, the same ones for the same seed. */
export function randomFrom(seed) {
  let draws = 0;
  return (below) => createHash('sha256').update(`${seed} ${draws++}`).digest().readUInt32BE() % below;
}
