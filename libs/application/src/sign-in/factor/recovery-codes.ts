import { createHash, randomInt } from 'node:crypto';
import type { NewFactor } from '#domain/user/factor';
import type { Cipher } from '#platform/crypto/cipher';
import { timeOrderedId } from '#platform/crypto/random';
import { typedCode } from './totp.js';

const COUNT = 10;
const LENGTH = 12;
/** Crockford's base32, which leaves out the letters that are misread on paper. */
const ALPHABET = '0123456789abcdefghjkmnpqrstvwxyz';

function digestOf(code: string): string {
  const plain = typedCode(code).toLowerCase().replace(/[il]/g, '1').replaceAll('o', '0');
  return createHash('sha256').update(plain).digest('base64url');
}

function newCode(): string {
  const characters = Array.from({ length: LENGTH }, () => ALPHABET.charAt(randomInt(ALPHABET.length)));
  return characters.join('').replace(/(.{4})(?!$)/g, '$1-');
}

/** Only digests are kept, so the codes can be shown just this once. */
export function newRecoveryCodes(personKey: Cipher): { codes: string[]; factor: NewFactor } {
  const codes = Array.from({ length: COUNT }, newCode);
  const secret = personKey.encryptJson(codes.map(digestOf));
  return { codes, factor: { id: timeOrderedId(), kind: 'recovery_codes', secret } };
}

export function digestsIn({ secret }: NewFactor, personKey: Cipher): string[] {
  return personKey.decryptJson<string[]>(secret) ?? [];
}

export function placeOf(code: string, factor: NewFactor, personKey: Cipher): number | undefined {
  const place = digestsIn(factor, personKey).indexOf(digestOf(code));
  return place < 0 ? undefined : place;
}

export function looksLikeRecoveryCode(code: string): boolean {
  return typedCode(code).length === LENGTH;
}
