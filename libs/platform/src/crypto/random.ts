import { randomBytes, randomFillSync, randomInt } from 'node:crypto';
import { v7 } from 'uuid';
import { clock } from '../process/clock.js';

let pool = Buffer.alloc(0);

/** For salts and IVs, which are not secret. Asking the system for each few bytes costs more than the encryption. */
export function randomSalt(length: number): Buffer {
  if (pool.length < length) pool = randomBytes(Math.max(length, 4096));
  const salt = pool.subarray(0, length);
  pool = pool.subarray(length);
  return salt;
}

const HEX = Buffer.from('0123456789abcdef');
/** Where each byte of a UUID stands in its text. */
const PLACES = [0, 2, 4, 6, 9, 11, 14, 16, 19, 21, 24, 26, 28, 30, 32, 34];
const bytes = Buffer.alloc(256 * PLACES.length);
const text = Buffer.alloc(36, '-');
let used = bytes.length;

/** Not `randomUUID`, whose text is twenty joined strings, which cost more to flatten and collect than to make. */
function uuid(version: 4 | 7, time?: number): string {
  if (used === bytes.length) {
    randomFillSync(bytes);
    used = 0;
  }
  if (time !== undefined) bytes.writeUIntBE(time, used, 6);
  bytes[used + 6] = (version << 4) | (bytes.readUInt8(used + 6) & 0x0f);
  bytes[used + 8] = 0x80 | (bytes.readUInt8(used + 8) & 0x3f);
  for (const place of PLACES) {
    const byte = bytes[used++] as number;
    text[place] = HEX[byte >> 4] as number;
    text[place + 1] = HEX[byte & 15] as number;
  }
  return text.toString('latin1');
}

/** A random UUID (RFC 9562 §5.4), for what every request makes. */
export function newId(): string {
  return uuid(4);
}

/** A version 7 UUID, so that indexes of tokens grow at their end. */
export function newJti(now: number): string {
  return uuid(7, now);
}

const last = { msecs: 0, seq: 0 };

/**
 * A version 7 UUID that sorts after the one before. It is dated as events are, since the archive is searched by that time.
 * By itself, `v7` would keep to the latest time that it has seen, even one that was years wrong.
 */
export function timeOrderedId(): string {
  const msecs = clock.now();
  last.seq = msecs === last.msecs ? last.seq + 1 : randomInt(2 ** 30);
  last.msecs = msecs;
  return v7(last);
}
