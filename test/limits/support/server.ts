import { Grantlog, type Options } from '../../support/grantlog.js';
import { send } from '../../support/http.js';

/** Not started yet. It has a heap of 256 MB, and no limit on the rate of pages. */
export function smallServer({ env, ...options }: Options = {}) {
  const small = { NODE_OPTIONS: '--max-old-space-size=256', GRANTLOG_RATE_LIMIT: '0' };
  return Grantlog.prepare({ ...options, env: { ...small, ...env } });
}

export async function expectReady(server: Grantlog) {
  const ready = await send(`${server.origin}/readyz`).then(
    ({ status }) => status,
    () => server.stderr.slice(-2000),
  );
  expect(ready).toBe(200);
}

let sources = 0;

/** Another loopback address each time, so that no request is refused for what earlier ones did. */
export function nextSource() {
  sources++;
  return `127.1.${Math.floor(sources / 250)}.${(sources % 250) + 1}`;
}
