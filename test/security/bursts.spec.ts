import { newKey, assertion } from '../oauth/support.js';
import { startScriptedProvider } from '../providers/support/scripted-provider.js';
import { deployment, REDIRECT_URI } from '../support/deployment.js';
import { Grantlog } from '../support/grantlog.js';
import { send } from '../support/http.js';

let server;

beforeAll(async () => {
  const provider = await startScriptedProvider();
  const providers = [provider.entry('corp', { app_redirect_uris: [REDIRECT_URI] })];
  server = await Grantlog.start({ config: deployment({ acme: { providers }, registration: 'open' }) });
});

/** The most events of a type that fall within any one window. */
async function peak(type, seconds) {
  const times = (await server.events()).filter((event) => event.type === type).map(({ metadata }) => metadata.time);
  expect(times).not.toEqual([]);
  return Math.max(
    ...times.map((start) => times.filter((time) => time >= start && time < start + seconds * 1000).length),
  );
}

const atOnce = (count, request) => Promise.all(Array.from({ length: count }, request));

test('a burst of bad provider codes records no more than the limit of 50', async () => {
  const grant = { grant_type: 'authorization_code', client_id: 'spa', provider: 'corp' };
  const json = { ...grant, code: 'made-up', code_verifier: 'v'.repeat(43) };
  for (const size of [40, 40]) await atOnce(size, () => send(`${server.url}/auth/authenticate`, { json }));
  expect(await peak('ProviderLoginFailed', 300)).toBeLessThanOrEqual(50);
});

test("a burst of a self-registered client's assertions records no more than the limit of 600", async () => {
  const key = await newKey();
  const keys = { token_endpoint_auth_method: 'private_key_jwt', jwks: { keys: [key.jwk] } };
  const { json } = await send(`${server.url}/register`, { json: { redirect_uris: [REDIRECT_URI], ...keys } });
  const signed = async () => ({ token: 'none', ...(await assertion(key, json.client_id, server.issuer)) });
  for (let round = 0; round < 9; round++) {
    await Promise.all((await atOnce(70, signed)).map((form) => send(`${server.url}/revoke`, { form })));
  }
  expect(await peak('ClientAssertionUsed', 60)).toBeLessThanOrEqual(600);
});
