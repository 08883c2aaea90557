// Spares a hosted server the password hashes and RSA keys that an earlier one has computed, which were a third of its work.
// They are real ones, and within a suite none is made twice.
import crypto from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import argon2 from 'argon2';

/** About as long as the real thing, so that requests overlap as they would. */
const HASH_MS = 20;

const { hash } = argon2;
/** The same password, salt and costs always give the same key. */
const keys = new Map();
const inputOf = (password, { salt, type, memoryCost, timeCost, parallelism, version = 19, hashLength = 32 }) =>
  JSON.stringify([password, salt, type, memoryCost, timeCost, parallelism, version, hashLength]);

async function check(password, options) {
  const input = inputOf(password, options);
  if (keys.has(input)) await sleep(HASH_MS);
  else keys.set(input, await hash(password, options));
  return keys.get(input);
}

/** Each password's hashes, with random salts: all that were made, and those that this suite has not had yet. */
const made = new Map();
let [suite, unused] = [undefined, new Map()];

async function hashAnew(password, options) {
  const spare = unused.get(password)?.pop();
  if (spare) return sleep(HASH_MS, spare);
  const text = await hash(password, options);
  const [salt, key] = text
    .split('$')
    .slice(-2)
    .map((part) => Buffer.from(part, 'base64'));
  keys.set(inputOf(password, { ...options, salt }), key);
  made.set(password, [...(made.get(password) ?? []), text]);
  return text;
}

argon2.hash = (password, options) => (options.raw ? check : hashAnew)(password, options);

const generate = promisify(crypto.generateKeyPair);
let nextKeyFile;

crypto.generateKeyPair = Object.assign(crypto.generateKeyPair.bind(crypto), {
  async [promisify.custom](type, options) {
    const file = type === 'rsa' && nextKeyFile;
    if (!file) return generate(type, options);
    nextKeyFile = undefined;
    if (!existsSync(file)) {
      writeFileSync(file, (await generate(type, options)).privateKey.export({ format: 'pem', type: 'pkcs8' }));
    }
    const privateKey = crypto.createPrivateKey(readFileSync(file));
    return { privateKey, publicKey: crypto.createPublicKey(privateKey) };
  },
});

/** The first RSA key that this server makes is the one in `rsaKeyFile`. If there is none, it is made and kept there. */
export function beginServer({ suite: its, rsaKeyFile }) {
  nextKeyFile = rsaKeyFile;
  if (its !== suite) [suite, unused] = [its, structuredClone(made)];
}
