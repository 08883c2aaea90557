import { decodeJwt } from 'jose';
import { Cli } from '../support/cli.js';
import { Grantlog } from '../support/grantlog.js';
import { send } from '../support/http.js';
import { App } from '../support/oauth.js';

const kidsOf = async (server) => (await send(`${server.url}/jwks`)).json.keys.map(({ kid }) => kid);
const issuedAt = async (server) => decodeJwt(await new App(server, 'billing').machineToken()).iat * 1000;

test("a process that is used again keeps none of the last server's settings, time, keys or output", async () => {
  const first = await Grantlog.prepare({ env: { GRANTLOG_CONSOLE: 'off' } });
  first.setClock(1800);
  await first.start();
  const [pid, kids] = [first.process.pid, await kidsOf(first)];
  expect(await issuedAt(first)).toBeGreaterThan(Date.now() + 1_700_000);
  expect((await send(`${first.url}/console`)).status).toBe(404);
  expect(await first.stop()).toBe(0);
  await expect(send(`${first.origin}/healthz`)).rejects.toThrow(/ECONN/);

  const second = await Grantlog.start();
  expect(second.process.pid).toBe(pid);
  expect((await send(`${second.url}/console`)).status).not.toBe(404);
  expect((await kidsOf(second)).filter((kid) => kids.includes(kid))).toEqual([]);
  expect(Math.max(...(await second.events()).map(({ metadata }) => metadata.time))).toBeLessThanOrEqual(Date.now());
  expect([second.stderr.includes('stopping'), first.stderr.includes(second.issuer)]).toEqual([false, false]);

  await second.kill();
  expect(() => process.kill(pid, 0)).toThrow('ESRCH');
});

test("a command's exit code and variables are its own", async () => {
  const typo = await new Cli({ GRANTLOG_ISUER: 'x' }).run('audit', 'verify', 'missing.jsonl');
  expect(typo).toMatchObject({ code: 1, stderr: expect.stringContaining('GRANTLOG_ISUER') });
  const next = await new Cli().run('message', 'export', 'de');
  expect(next).toMatchObject({ code: 0, stderr: '' });
});
