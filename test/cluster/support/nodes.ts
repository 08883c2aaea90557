import { setTimeout as sleep } from 'node:timers/promises';
import { Cli } from '../../support/cli.js';
import { Grantlog, type Options } from '../../support/grantlog.js';
import { send } from '../../support/http.js';

/** Two processes of one deployment, each with a disk of its own. */
export async function twoNodes(store: string, options: Options = {}) {
  const a = await Grantlog.start({ store, ...options });
  return [a, await (await a.sibling()).start()] as const;
}

/** The command line on a node's own machine, with the node's settings. */
export const cliOn = (node: Grantlog) => new Cli(node.env, node.folder);

export const statusOf = async (node: Grantlog, path: string) =>
  (await send(node.origin + path).catch(() => undefined))?.status;

export async function until(what: string, holds: () => unknown) {
  for (const end = Date.now() + 55_000; !(await holds()); await sleep(50)) {
    if (Date.now() > end) throw new Error(`Gave up waiting until ${what}`);
  }
}
