import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { accessibilityViolations, launchBrowser } from '../support/browser.js';
import { Grantlog } from '../support/grantlog.js';
import { send } from '../support/http.js';
import { App } from '../support/oauth.js';
import { UserAgent } from '../support/user-agent.js';

const bare = (options = {}) =>
  Grantlog.start({ config: null, store: 'embedded', env: { GRANTLOG_ISSUER: undefined }, ...options });
const printed = (server, label) => new RegExp(`${label}: +(\\S+)`).exec(server.stdout)?.[1];

test('the first start prints a URL where a person signs in and sees the tokens and the events', async () => {
  const server = await bare({ fromCommand: true });
  const browser = await launchBrowser();
  try {
    const page = await browser.newPage({ viewport: { width: 1000, height: 760 } });
    await page.goto(/Open (\S+)/.exec(server.stdout)[1]);
    await page.getByRole('link', { name: 'Sign in' }).click();
    await page.getByLabel('Email', { exact: true }).fill(printed(server, 'Email'));
    await page.getByLabel('Password').fill(printed(server, 'Password'));
    await page.getByRole('button', { name: 'Sign in', exact: true }).click();
    await page.getByRole('button', { name: 'Refresh tokens' }).click();
    await page.getByText('RefreshTokenRotated').waitFor();
    expect(await page.locator('main').innerText()).toMatch(/access token is\s+active[^]*"client_id": "demo-app"/i);
    expect(await accessibilityViolations(page)).toEqual([]);
    if (process.env.GRANTLOG_TEST_SCREENSHOT) await page.screenshot({ path: process.env.GRANTLOG_TEST_SCREENSHOT });

    await page.getByRole('button', { name: 'Revoke' }).click();
    await page.getByText('not active').waitFor();
    await page.getByRole('button', { name: 'Refresh tokens' }).click();
    expect(await page.getByRole('alert').innerText()).toBe('That was refused: the grant has been revoked.');
    await page.getByRole('button', { name: 'Sign out' }).click();
    await page.getByText('SessionEnded').waitFor();
    expect(await page.locator('td strong').allInnerTexts()).toEqual([
      'SessionStarted',
      'GrantAuthorized',
      'CodeIssued',
      'CodeRedeemed',
      'RefreshTokenRotated',
      'GrantRevoked',
      'SessionEnded',
    ]);

    // The issuer is an IP address, which can have no passkeys.
    await page.getByRole('link', { name: 'Sign in' }).click();
    await page.getByLabel('Password').fill(printed(server, 'Password'));
    await page.getByRole('button', { name: 'Sign in', exact: true }).click();
    await page.getByRole('link', { name: 'Account and passkeys' }).click();
    const debug = await page.context().newCDPSession(page);
    await debug.send('WebAuthn.enable');
    const abilities = { hasResidentKey: true, hasUserVerification: true, isUserVerified: true };
    await debug.send('WebAuthn.addVirtualAuthenticator', {
      options: { protocol: 'ctap2', transport: 'internal', ...abilities },
    });
    await page.getByRole('link', { name: 'Add a passkey' }).click();
    await page.getByRole('button', { name: 'Create a passkey' }).click();
    await page.getByRole('button', { name: 'I have saved them' }).waitFor();
    await page.context().clearCookies();
    await page.goto(`${server.issuer}/demo`);
    await page.getByRole('link', { name: 'Sign in' }).click();
    await page.getByText('"acr": "phr"').first().waitFor();
  } finally {
    await browser.close();
  }
});

test("the demo's state works once, and an answer with another state does not use it up", async () => {
  const server = await bare();
  const browser = new UserAgent(server);
  const login = await browser.visit('demo/login');
  await browser.visit('demo/callback?code=x&state=other');
  const account = { email: printed(server, 'Email'), password: printed(server, 'Password') };
  expect((await browser.submit(login, account)).words).toContain('Refresh tokens');
  // The same request again brings a new code with the old state.
  expect((await browser.visit(login.url)).words).toContain('this browser started no sign-in');
});

test('the credentials are random, shown once, and dead once the server has a deployment file', async () => {
  const [server, other] = await Promise.all([bare(), bare()]);
  const [password, secret] = [printed(server, 'Password'), printed(server, 'Admin secret')];
  expect(password).not.toBe(printed(other, 'Password'));
  expect(secret).not.toBe(printed(other, 'Admin secret'));
  for (const file of ['master.key', 'admin.json', 'events.db']) {
    expect([file, statSync(join(server.dataDir, file)).mode & 0o777]).toEqual([file, 0o600]);
  }

  const browser = new UserAgent(server);
  const administrator = { email: printed(server, 'Administrator'), password: printed(server, 'Their password') };
  const login = await browser.visit(/The console is at (\S+)/.exec(server.stdout)[1]);
  expect((await browser.submit(login, administrator)).words).toContain('Demo Administrator');
  expect(server.stderr).not.toContain('Warning');

  const events = await server.events();
  await server.restart();
  expect(server.stdout.trim()).toBe(
    `The demo is at ${server.issuer}/demo\n  The console is at ${server.issuer}/console`,
  );
  expect(await server.events()).toEqual(events);
  const admin = new App(server, 'demo-admin', secret);
  expect((await admin.post('/token', { grant_type: 'client_credentials' })).json.scope).toBe('grantlog:admin');

  server.configure({ tenants: [{ id: 'acme' }] });
  await server.restart();
  expect((await send(`${server.url}/demo`)).status).toBe(404);
  expect((await admin.post('/token', { grant_type: 'client_credentials' })).status).toBe(401);
  expect(existsSync(join(server.dataDir, 'admin.json'))).toBe(false);
  expect((await server.events()).filter(({ type }) => type === 'UserDeleted')).toHaveLength(2);
});

test.each([
  ['a deployment file', { config: {} }],
  ['a public issuer', { config: null, env: { GRANTLOG_ISSUER: 'https://login.example' } }],
])('there is no demo with %s', async (_name, options) => {
  const server = await Grantlog.start({ store: 'embedded', ...options });
  expect(server.stdout).toBe('');
  expect((await send(`${server.url}/demo`)).status).toBe(404);
  expect((await server.events()).filter(({ stream }) => /^(tenant|client|user)-/.test(stream))).toEqual([]);
});
