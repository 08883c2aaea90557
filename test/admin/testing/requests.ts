import { setTimeout as sleep } from 'node:timers/promises';
import { client } from '../../support/deployment.js';
import type { Grantlog } from '../../support/grantlog.js';

export const ACME = 'tenants/acme';
export const PASSWORD = 'seven owls in a larch';

export const mask = (...paths: string[]) => ({ paths });
export const inSeconds = (seconds: number) => ({ seconds: Math.floor(Date.now() / 1000) + seconds });
export const idOf = ({ name }: { name: string }) => name.slice(name.lastIndexOf('/') + 1);
export const names = (items: { name: string }[]) => items.map(({ name }) => name);

export const grant = (parent: string, ability: object, expireTime?: object) => ({
  parent,
  abilityGrant: { ability, expireTime },
});

export const file = (contents: object, validateOnly = false) => ({ contents: JSON.stringify(contents), validateOnly });

/** A deployment file's entry for a caller of the admin API. */
export const caller = (id: string, fields: object) => client(id, 'm2m', { scope: 'grantlog:admin', ...fields });

export const abilities = (...ids: string[]) => ids.map((id) => ({ id: `grantlog:${id}` }));

/** Starts a server again as if that many seconds had passed since its first start. */
export async function restartLater(server: Grantlog, seconds: number) {
  await server.stop();
  server.setClock(seconds);
  return server.start();
}

export async function until<T>(read: () => Promise<T>, done: (value: T) => boolean): Promise<T> {
  for (const deadline = Date.now() + 30_000; ; await sleep(50)) {
    const value = await read();
    if (done(value) || Date.now() > deadline) return value;
  }
}
