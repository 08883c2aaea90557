import { z } from 'zod';
import type { NewFactor } from '#domain/user/factor';
import type { Cipher } from '#platform/crypto/cipher';
import { timeOrderedId } from '#platform/crypto/random';

export const TOTP_ALGORITHMS = ['SHA1', 'SHA256', 'SHA512'] as const;

/** What an authenticator app and the server share (RFC 6238). */
export interface TotpSecret {
  /** Base32, in upper case and with no padding. */
  readonly key: string;
  readonly digits: number;
  /** Seconds. */
  readonly period: number;
  readonly algorithm: (typeof TOTP_ALGORITHMS)[number];
}

/** The only values that every authenticator app knows. */
export const TOTP_DEFAULTS = { digits: 6, period: 30, algorithm: 'SHA1' } as const;

export function totpFactor(secret: TotpSecret, personKey: Cipher): NewFactor {
  return { id: timeOrderedId(), kind: 'totp', secret: personKey.encryptJson(secret) };
}

const MAX_LENGTH = 1000;

/** For moving a secret that has parameters of its own. */
export function totpUri({ key, digits, period, algorithm }: TotpSecret): string {
  return `otpauth://totp/moved?secret=${key}&digits=${digits}&period=${period}&algorithm=${algorithm}`;
}

function partsOf(text: string): Record<string, string> {
  if (!/^otpauth:\/\/totp\b/i.test(text)) return { secret: text };
  return Object.fromEntries(new URLSearchParams(text.slice(text.indexOf('?') + 1)));
}

/** Base32 as apps show it, in any case and in groups; or the `otpauth://totp/` URI of a QR code. */
export const totpSecret = z
  .string()
  .trim()
  .max(MAX_LENGTH, `is longer than ${MAX_LENGTH} characters`)
  .transform((text, context): TotpSecret => {
    const refuse = (message: string) => {
      context.addIssue(message);
      return z.NEVER;
    };
    const parts = partsOf(text);
    const key = (parts.secret ?? '').replace(/[\s-]|=+$/g, '').toUpperCase();
    const digits = Number(parts.digits ?? TOTP_DEFAULTS.digits);
    const period = Number(parts.period ?? TOTP_DEFAULTS.period);
    const named = (parts.algorithm ?? TOTP_DEFAULTS.algorithm).toUpperCase().replace('-', '');
    const algorithm = TOTP_ALGORITHMS.find((each) => each === named);

    if (!/^[A-Z2-7]*$/.test(key)) return refuse('must be base32 (A to Z and 2 to 7), or an otpauth://totp/ URI');
    // RFC 4226 §4 asks for 128 bits, but many servers have handed out 80.
    if (key.length < 16) return refuse('is shorter than 16 characters of base32');
    if (![6, 7, 8].includes(digits)) return refuse('must have 6, 7 or 8 digits');
    if (!Number.isInteger(period) || period < 10 || period > 300)
      return refuse('must have a period of 10 to 300 seconds');
    if (!algorithm) return refuse(`must have one of these algorithms: ${TOTP_ALGORITHMS.join(', ')}`);
    return { key, digits, period, algorithm };
  });

/** For a deployment file, which is read once more after it has been sent on. */
export const totpSecretText = totpSecret.transform(totpUri);
