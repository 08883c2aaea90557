import { decodeJwt } from 'jose';
import * as openid from 'openid-client';
import { accessibilityViolations, launchBrowser } from '../support/browser.js';
import { ADA, client, deployment } from '../support/deployment.js';
import { describeWithEventStore } from '../support/eventstore.js';
import { Grantlog } from '../support/grantlog.js';
import { App, discover, isActive } from '../support/oauth.js';
import { UserAgent } from '../support/user-agent.js';

const GRANT = 'urn:ietf:params:oauth:grant-type:device_code';
const grant_types = [GRANT, 'refresh_token'];
const config = deployment({
  tenants: [{ id: 'globex', name: 'Globex', users: [ADA] }],
  clients: [
    client('native-tv', 'native', { grant_types, client_name: 'Living room TV' }),
    client('native-box', 'native', { grant_types }),
  ],
});
let server, tv;

beforeAll(async () => {
  server = await Grantlog.start({ config });
  tv = new App(server, 'native-tv');
});

const start = async (fields = {}, app = tv) =>
  (await app.post('/device_authorization', { scope: 'openid', tenant_name: 'acme', ...fields })).json;
const poll = ({ device_code }, app = tv) => app.post('/token', { grant_type: GRANT, device_code });
const enter = async (browser, user_code) => browser.submit(await browser.visit('device'), { user_code });

async function answer({ user_code }, decision, browser = new UserAgent(server)) {
  const question = await browser.submit(await enter(browser, user_code), ADA);
  return browser.submit(question, { decision });
}

test('openid-client gets tokens once the person has typed the code, signed in and agreed', async () => {
  const device = await discover(server, 'native-tv', openid.None());
  const codes = await openid.initiateDeviceAuthorization(device, { scope: 'openid email offline_access' });
  expect(codes).toMatchObject({
    user_code: expect.stringMatching(/^[B-Z]{4}-[B-Z]{4}$/),
    expires_in: 600,
    interval: 5,
  });
  const polling = openid.pollDeviceAuthorizationGrant(device, { ...codes, interval: 1 });

  const browser = await launchBrowser();
  try {
    const page = await browser.newPage();
    await page.goto(codes.verification_uri);
    await page.getByLabel('Code').fill(` ${codes.user_code.toLowerCase().replace('-', ' ')}`);
    expect(await accessibilityViolations(page)).toEqual([]);
    await page.getByRole('button', { name: 'Continue' }).click();
    await page.getByLabel('Organization').fill('globex');
    await page.getByRole('button', { name: 'Continue' }).click();
    await page.getByLabel('Email', { exact: true }).fill(ADA.email);
    await page.getByLabel('Password').fill(ADA.password);
    await page.getByRole('button', { name: 'Sign in', exact: true }).click();
    await page.getByRole('heading', { name: 'Allow this device?' }).waitFor();
    expect(await page.locator('main').innerText()).toMatch(
      new RegExp(`Living room TV[^]*See your email address[^]*${codes.user_code}`),
    );
    expect(await accessibilityViolations(page)).toEqual([]);
    await page.getByRole('button', { name: 'Allow' }).click();
    await page.getByRole('heading', { name: 'Device connected' }).waitFor();
  } finally {
    await browser.close();
  }

  const tokens = await polling;
  expect(tokens.claims()).toMatchObject({ email: ADA.email, tnt_id: 'globex', aud: 'native-tv' });
  expect(await openid.refreshTokenGrant(device, tokens.refresh_token)).toHaveProperty('access_token');
  expect(JSON.stringify(await server.events())).not.toContain(codes.user_code);
});

test('a device waits, is slowed down, and gets its tokens once', async () => {
  const codes = await start();
  expect((await Promise.all([poll(codes), poll(codes)])).map(({ json }) => json.error).sort()).toEqual([
    'authorization_pending',
    'slow_down',
  ]);
  await answer(codes, 'allow');
  expect((await poll(codes, new App(server, 'native-box'))).json.error).toBe('invalid_grant');
  const answers = await Promise.all(Array.from({ length: 6 }, () => poll(codes)));
  expect(answers.map(({ status }) => status).sort()).toEqual([200, 400, 400, 400, 400, 400]);
  expect((await enter(new UserAgent(server), codes.user_code)).words).toContain('wrong or has expired');
});

test('a denial reaches the device', async () => {
  const codes = await start();
  expect((await answer(codes, 'deny')).words).toContain('Request denied');
  expect((await poll(codes)).json.error).toBe('access_denied');
});

test('the complete URI fills in the code and approves nothing', async () => {
  const codes = await start();
  const browser = new UserAgent(server);
  await new App(server, 'web').signIn({ tenant_name: 'acme' }, { browser });
  expect((await browser.submit(await browser.visit(codes.verification_uri_complete))).words).toContain(
    'Allow this device?',
  );
  expect((await poll(codes)).json.error).toBe('authorization_pending');
});

test('a logout ends the grant of a device that did not ask for offline_access', async () => {
  const [codes, browser] = [await start(), new UserAgent(server)];
  await answer(codes, 'allow', browser);
  const { access_token, id_token } = (await poll(codes)).json;
  expect([decodeJwt(access_token).tnt_id, await isActive(server, access_token)]).toEqual(['acme', true]);
  await browser.visit(`logout?id_token_hint=${id_token}`);
  expect(await isActive(server, access_token)).toBe(false);
});

test('bad requests are refused', async () => {
  expect((await start({}, new App(server, 'spa'))).error).toBe('unauthorized_client');
  expect((await start({}, new App(server, 'native-unknown'))).error).toBe('invalid_client');
  expect((await start({ scope: 'grantlog:admin' })).error).toBe('invalid_scope');
  expect((await start({ tenant_name: 'nowhere' })).error).toBe('invalid_request');
  expect((await poll({ device_code: 'a.b' })).json.error).toBe('invalid_grant');
});

test('after ten wrong codes, even in parallel, an address may try no more', async () => {
  const [codes, guesser] = [await start(), new UserAgent(server, { from: '127.0.0.9' })];
  const page = await guesser.visit('device');
  const guesses = await Promise.all(Array.from({ length: 12 }, () => guesser.submit(page, { user_code: 'AAAA-AAAA' })));
  expect(guesses.map(({ status }) => status).sort()).toEqual([...Array(10).fill(400), 429, 429]);
  expect((await enter(guesser, codes.user_code)).status).toBe(429);
  expect((await enter(new UserAgent(server), codes.user_code)).status).toBe(200);
});

describeWithEventStore('the device flow on two nodes', () => {
  test('they share the pace, the answer and the single use', async () => {
    const other = await (await server.sibling()).start();
    const codes = await start();
    const pace = await Promise.all([poll(codes), poll(codes, tv.on(other))]);
    expect(pace.map(({ json }) => json.error).sort()).toEqual(['authorization_pending', 'slow_down']);
    await answer(codes, 'allow', new UserAgent(other));
    const answers = await Promise.all([server, other, server, other].map((node) => poll(codes, tv.on(node))));
    expect(answers.map(({ status }) => status).sort()).toEqual([200, 400, 400, 400]);
  });
});
