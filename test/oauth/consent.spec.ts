import * as openid from 'openid-client';
import { ADA, client, deployment, NUNO } from '../support/deployment.js';
import { Grantlog } from '../support/grantlog.js';
import { send } from '../support/http.js';
import { App, discover, isActive } from '../support/oauth.js';
import { UserAgent } from '../support/user-agent.js';
import { API, approve, codeFlow, eventsOf, FILES } from './support.js';

const partners = Array.from({ length: 16 }, (_, i) => `partner-${i}`);
let server;
let browser;
/** A client that has not been consented to yet. */
const stranger = () => new App(server, partners.pop());
const visit = (app, fields = {}, agent = browser) => agent.visit(app.authorization(fields).url);
const allow = (app, fields = {}) => approve(browser, app.authorization(fields).url);
const asks = async (...args) => (await visit(...args)).words.includes('Allow access?');
const answer = ({ left }) => left.searchParams.get('error') ?? (left.searchParams.has('code') && 'code');

beforeAll(async () => {
  const clients = partners.map((id) =>
    client(id, 'backend', { client_name: 'Partner', require_consent: true, resources: [API, FILES] }),
  );
  server = await Grantlog.start({ config: deployment({ clients }) });
  browser = new UserAgent(server);
  await new App(server, 'web').code({}, { browser });
});

test('a client with require_consent gets its tokens once the person allows it, which is recorded', async () => {
  const config = await discover(server, stranger().clientId);
  expect(await eventsOf(server, () => codeFlow(server, config))).toEqual([
    'SessionStarted',
    'ConsentGiven',
    'GrantAuthorized',
    'CodeIssued',
    'CodeRedeemed',
  ]);
});

test('the page says who asks, for whose account, for what, and where the browser goes', async () => {
  const { words } = await visit(stranger(), { scope: 'openid email read', resource: API });
  expect(words).toContain(
    'Partner wants to use your account, ada@acme.example, to: Know who you are See your email address Use the permission “read” Act for you at https://api.example You will be sent to app.example.',
  );
});

test('consent is remembered for the scopes allowed at each resource, and for that person alone', async () => {
  const app = stranger();
  await allow(app, { scope: 'openid read', resource: API });
  await allow(app, { scope: 'write', resource: FILES });
  expect(answer(await visit(app, { scope: 'read', resource: API }))).toBe('code');
  expect(await asks(app, { scope: 'write', resource: API })).toBe(true);
  expect(await asks(app, { scope: 'read', resource: [API, FILES] })).toBe(true);
  expect(await asks(app, { scope: 'read' })).toBe(true);

  const other = new UserAgent(server);
  await new App(server, 'web').code({}, { browser: other, user: NUNO });
  expect(await asks(app, { scope: 'read', resource: API }, other)).toBe(true);
});

test('a resource that the person was not shown cannot be added at the token endpoint', async () => {
  const config = await discover(server, stranger().clientId);
  const { refresh_token } = await codeFlow(server, config);
  await expect(openid.refreshTokenGrant(config, refresh_token, { resource: API })).rejects.toMatchObject({
    error: 'invalid_target',
  });
});

test('prompt=none answers consent_required until there is consent, and prompt=consent asks again', async () => {
  const app = stranger();
  expect(answer(await visit(app, { prompt: 'none' }))).toBe('consent_required');
  await allow(app);
  expect(answer(await visit(app, { prompt: 'none' }))).toBe('code');
  const page = await visit(app, { prompt: 'consent' });
  expect(answer(await browser.submit(page, { decision: 'allow' }))).toBe('code');
});

test("an administrator's client skips consent, even with prompt=consent", async () => {
  expect(answer(await visit(new App(server, 'web'), { prompt: 'consent' }))).toBe('code');
});

test('a denial goes back as access_denied with the state, is recorded, and is not remembered', async () => {
  const app = stranger();
  const page = await visit(app, { state: 'abc' });
  let denied;
  expect(await eventsOf(server, async () => (denied = await browser.submit(page, { decision: 'deny' })))).toEqual([
    'ConsentDenied',
  ]);
  expect(Object.fromEntries(denied.left.searchParams)).toMatchObject({ error: 'access_denied', state: 'abc' });
  expect(await asks(app)).toBe(true);
});

test.each([{ prompt: 'login' }, { max_age: '0' }, { prompt: 'login consent' }])(
  '%j asks for the password once, then for consent, then gives the code',
  async (fields) => {
    const consentPage = await browser.submit(await visit(stranger(), fields), ADA);
    expect(answer(await browser.submit(consentPage, { decision: 'allow' }))).toBe('code');
  },
);

test('an answer counts only from the browser and the session that were asked', async () => {
  const app = stranger();
  const shared = new UserAgent(server);
  const page = await shared.submit(await visit(app, {}, shared), ADA);
  expect((await browser.submit(page, { decision: 'allow' })).status).toBe(403);

  await new App(server, 'web').code({ prompt: 'login' }, { browser: shared, user: NUNO });
  const again = await shared.submit(page, { decision: 'allow' });
  expect([again.left, again.words]).toEqual([undefined, expect.stringContaining(NUNO.email)]);
});

test("revoking on the account page ends that client's tokens and no other's, and it must ask again", async () => {
  const [app, other] = [stranger(), stranger()];
  const config = await discover(server, app.clientId);
  const tokens = await codeFlow(server, config, { scope: 'openid offline_access' });
  const kept = await codeFlow(server, await discover(server, other.clientId));
  const selector = `form:has([name="id"][value="${app.clientId}"])`;
  const revoke = async () => browser.submit(await browser.visit('/account'), {}, { selector });
  expect(await eventsOf(server, revoke)).toContain('ConsentRevoked');

  expect(await asks(app)).toBe(true);
  await allow(app, { scope: 'openid offline_access' });
  await expect(openid.refreshTokenGrant(config, tokens.refresh_token)).rejects.toMatchObject({
    error: 'invalid_grant',
  });
  expect([await isActive(server, tokens.access_token), await isActive(server, kept.access_token)]).toEqual([
    false,
    true,
  ]);
});

test('registration is off by default, and not announced', async () => {
  expect((await discover(server, 'web')).serverMetadata().registration_endpoint).toBeUndefined();
  expect((await send(`${server.url}/register`, { json: { redirect_uris: ['https://app.example/'] } })).status).toBe(
    404,
  );
});

test('an answer with a forged ticket is refused', async () => {
  const page = await visit(stranger());
  const refused = await browser.submit(page, { decision: 'allow', ticket: 'x' });
  expect([refused.status, refused.words]).toEqual([400, expect.stringContaining('This page has expired')]);
});
