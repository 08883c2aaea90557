import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { StreamTombstoned } from '#event-log';
import type { Admin } from '../support/admin.js';
import { Cli } from '../support/cli.js';
import type { Grantlog } from '../support/grantlog.js';

export async function until<T>(what: string, look: () => Promise<T>) {
  for (const deadline = Date.now() + 40_000; Date.now() < deadline; await sleep(100)) {
    const found = await look();
    if (found) return found;
  }
  throw new Error(`Gave up waiting for ${what}`);
}

export function sealsOf(server: Grantlog) {
  return server.withLog((log) => log.readStream('seals', { limit: 1000 }));
}

/** As the log stores it. Nothing once it is tombstoned. */
export function wrappedKeyOf(server: Grantlog, userId: string): Promise<string | undefined> {
  return server.withLog(async (log) => {
    try {
      return (await log.readStream(`userkey-${userId}`, { limit: 1 }))[0].data.wrappedKey;
    } catch (error) {
      if (error instanceof StreamTombstoned) return undefined;
      throw error;
    }
  });
}

function readUnlessGone(path: string) {
  try {
    return readFileSync(path);
  } catch (error) {
    if (error.code === 'ENOENT') return undefined;
    throw error;
  }
}

/** Finds any third of a key too, as text or as bytes, since a row may be split over pages. */
export function filesWithKey(folder: string, wrappedKey: string) {
  const thirds = wrappedKey.match(/.{32}/g).flatMap((text) => [Buffer.from(text), Buffer.from(text, 'base64url')]);
  return readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => {
      const bytes = entry.isFile() && readUnlessGone(join(entry.parentPath, entry.name));
      return bytes && thirds.some((third) => bytes.includes(third));
    })
    .map(({ name }) => name);
}

const PASSWORD = 'a long and unusual pass phrase';

export async function createUser(admin: Admin, email: string, { tenant = 'acme', ...user } = {}) {
  const request = { parent: `tenants/${tenant}`, user: { email, emailVerified: true, ...user }, password: PASSWORD };
  const { name } = await admin.call('CreateUser', request);
  return { name, id: name.split('/').at(-1), email, login: { email, password: PASSWORD } };
}

/** Exports into the server's folder, and verifies there with no setting. */
export async function exportAndVerify(server: Grantlog, ...flags: string[]) {
  await Cli.of(server).ok('audit', 'export', '--out', 'log.jsonl');
  return new Cli({}, server.folder).json('audit', 'verify', 'log.jsonl', ...flags);
}
