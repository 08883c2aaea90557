// Spares a hosted server two computations whose results are known already. Together they are a third of its work.
import crypto from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import argon2 from 'argon2';

/** About as long as the real thing, so that requests overlap as they would. */
const HASH_MS = 20;

/** The same password, salt and costs always give the same hash. */
export function rememberHashes() {
  const { hash } = argon2;
  const known = new Map();
  argon2.hash = async (password, options) => {
    if (!options.salt) return hash(password, options);
    const input = JSON.stringify([password, options]);
    if (known.has(input)) await sleep(HASH_MS);
    else known.set(input, await hash(password, options));
    return known.get(input);
  };
}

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

/** The next RSA key that the server makes is the one in this file. If there is none, it is made and kept there. */
export function keepNextRsaKey(file) {
  nextKeyFile = file;
}
