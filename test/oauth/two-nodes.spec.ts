import { ADA, client, deployment, REDIRECT_URI } from '../support/deployment.js';
import { describeWithEventStore } from '../support/eventstore.js';
import { Grantlog } from '../support/grantlog.js';
import { send } from '../support/http.js';
import { App, isActive } from '../support/oauth.js';
import { UserAgent } from '../support/user-agent.js';
import { ACCESS_TOKEN, assertion, newKey, proof, TOKEN_EXCHANGE } from './support.js';

describeWithEventStore('the OAuth extensions on two nodes', (store) => {
  let one, two, key;
  const MACHINE = { grant_type: 'client_credentials' };
  const race = async (request) =>
    (await Promise.all([one, two, one, two].map(request))).map(({ status }) => status).sort();

  beforeAll(async () => {
    key = await newKey();
    const clients = [
      client('signer', 'm2m', {
        client_secret: undefined,
        token_endpoint_auth_method: 'private_key_jwt',
        jwks: { keys: [key.jwk] },
      }),
      client('gateway', 'm2m', { grant_types: ['client_credentials', TOKEN_EXCHANGE], require_dpop_nonce: true }),
    ];
    one = await Grantlog.start({ store, config: deployment({ clients, registration: 'open' }) });
    two = await (await one.sibling()).start();
  });

  test('an assertion works once', async () => {
    const form = { ...MACHINE, ...(await assertion(key, 'signer', one.issuer)) };
    expect(await race((node) => send(`${node.url}/token`, { form }))).toEqual([200, 401, 401, 401]);
  });

  test("a DPoP proof works once, and one node's nonce is good at the other", async () => {
    const post = (node, dpop) => new App(node, 'gateway').post('/token', MACHINE, { headers: { dpop } });
    const nonce = (await post(one, await proof(key, `${one.issuer}/token`))).headers['dpop-nonce'];
    expect((await post(two, await proof(key, `${one.issuer}/token`, { nonce }))).status).toBe(200);
    const dpop = await proof(key, `${one.issuer}/token`, { nonce });
    expect(await race((node) => post(node, dpop))).toEqual([200, 400, 400, 400]);
  });

  test('a request pushed to one node gives one code between them', async () => {
    const web = new App(one, 'web');
    const browser = new UserAgent(one);
    await web.code({}, { browser });
    const { request_uri } = (await web.post('/par', web.authorization().params)).json;
    const pages = await Promise.all(
      [two, one, two].map((node) =>
        Object.assign(browser, { server: node }).visit(`/authorize?client_id=web&request_uri=${request_uri}`),
      ),
    );
    expect(pages.filter(({ left }) => left?.searchParams.has('code'))).toHaveLength(1);
  });

  test('a client registered at one node is known at the other, and so are consent and its revocation', async () => {
    const { json } = await send(`${one.url}/register`, { json: { redirect_uris: [REDIRECT_URI] } });
    const app = new App(two, json.client_id, json.client_secret);
    const browser = new UserAgent(two);
    const page = await browser.submit(await browser.visit(app.authorization().url), ADA);
    browser.server = one;
    await browser.submit(page, { decision: 'allow' });
    browser.server = two;
    const { access_token } = await app.signIn({ prompt: 'none' }, { browser });
    expect(await isActive(one, access_token)).toBe(true);
    await browser.submit(await browser.visit('/account'), {}, { selector: `form:has([value="${json.client_id}"])` });
    expect(await isActive(one, access_token)).toBe(false);
  });

  test('an exchanged token ends everywhere with its parent', async () => {
    const billing = new App(one, 'billing');
    const parent = await billing.machineToken();
    const form = { grant_type: TOKEN_EXCHANGE, subject_token: parent, subject_token_type: ACCESS_TOKEN };
    const child = (await new App(two, 'gateway').post('/token', form)).json.access_token;
    expect(await isActive(one, child)).toBe(true);
    await billing.revoke(parent);
    expect(await isActive(two, child)).toBe(false);
  });
});
