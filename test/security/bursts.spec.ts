import { setTimeout as sleep } from 'node:timers/promises';
import { newKey, assertion } from '../oauth/support.js';
import { startScriptedProvider } from '../providers/support/scripted-provider.js';
import { deployment, REDIRECT_URI } from '../support/deployment.js';
import { eventually } from '../support/eventually.js';
import { Grantlog } from '../support/grantlog.js';
import { send } from '../support/http.js';

let server, provider;

beforeAll(async () => {
  provider = await startScriptedProvider();
  const providers = [provider.entry('corp', { app_redirect_uris: [REDIRECT_URI] })];
  server = await Grantlog.start({
    config: deployment({ acme: { providers }, registration: 'open' }),
    fromCommand: true,
  });
});

/** The most events of a type that fall within any one window. */
async function peak(type, seconds) {
  const times = (await server.events()).filter((event) => event.type === type).map(({ metadata }) => metadata.time);
  return Math.max(
    ...times.map((start) => times.filter((time) => time >= start && time < start + seconds * 1000).length),
  );
}

const atOnce = (count, request) => Promise.all(Array.from({ length: count }, request));

/** The server is paused while `act` sends, so it finds all of that waiting, and works on it side by side. */
async function whilePaused(act) {
  server.process.kill('SIGSTOP');
  const done = act();
  await sleep(200);
  server.process.kill('SIGCONT');
  return done;
}

// Each burst comes when there is room for one more, so any two requests that overlap would pass the limit.

test('a burst of bad provider codes records no more than the limit of 50', async () => {
  const grant = { grant_type: 'authorization_code', client_id: 'spa', provider: 'corp' };
  const json = { ...grant, code: 'made-up', code_verifier: 'v'.repeat(43) };
  const attempt = async () => (await send(`${server.url}/auth/authenticate`, { json })).status;
  for (let round = 0; round < 7; round++) expect(await atOnce(7, attempt)).toEqual(Array(7).fill(400));

  const waiting = [];
  provider.script = { token: (_request, response) => waiting.push(response) };
  const burst = atOnce(20, attempt);
  await eventually(() => expect(waiting).toHaveLength(20));
  await whilePaused(() => {
    for (const response of waiting) {
      response.writeHead(400, { 'content-type': 'application/json' }).end('{"error":"invalid_grant"}');
    }
  });

  expect((await burst).sort()).toEqual([400, ...Array(19).fill(429)]);
  expect(await peak('ProviderLoginFailed', 300)).toBe(50);
});

test("a burst of a self-registered client's assertions records no more than the limit of 600", async () => {
  const key = await newKey();
  const keys = { token_endpoint_auth_method: 'private_key_jwt', jwks: { keys: [key.jwk] } };
  const { json } = await send(`${server.url}/register`, { json: { redirect_uris: [REDIRECT_URI], ...keys } });
  const signed = async () => ({ token: 'none', ...(await assertion(key, json.client_id, server.issuer)) });
  const sendAll = (forms) => Promise.all(forms.map((form) => send(`${server.url}/revoke`, { form })));
  const forms = await atOnce(599 + 20, signed);
  const last = forms.splice(599);
  while (forms.length > 0) await sendAll(forms.splice(0, 20));

  const burst = await whilePaused(() => sendAll(last));

  expect(burst.filter(({ status }) => status === 429)).toHaveLength(19);
  expect(await peak('ClientAssertionUsed', 60)).toBe(600);
});
