import { decodeJwt } from 'jose';
import { accessibilityViolations } from '../support/browser.js';
import { ADA, client, deployment, NUNO, secretOf } from '../support/deployment.js';
import { Grantlog } from '../support/grantlog.js';
import { App } from '../support/oauth.js';
import { account, startGithub } from './support/github.js';
import { loopbackBrowser, serve, typePassword } from './support/loopback.js';

const GRACE = { email: 'grace@partner.example', password: 'a password at the partner' };
let server, github, chromium, page, redirect_uri;

beforeAll(async () => {
  redirect_uri = `${await serve((_, response) => response.end('the app'))}/callback`;
  github = await startGithub();
  server = await Grantlog.prepare({ env: { GRANTLOG_ISSUER: 'http://login.localhost:{port}' } });
  const partner = await Grantlog.prepare({
    config: {
      tenants: [
        {
          id: 'partner',
          users: [{ ...GRACE, name: 'Grace Example' }, ADA, NUNO].map((user) => ({ ...user, email_verified: true })),
        },
      ],
      clients: [client('acme', 'backend', { redirect_uris: [`${server.issuer}/providers/acme/partner/callback`] })],
    },
  });
  const providers = [
    { id: 'partner', name: 'Partner', issuer: partner.issuer, client_id: 'acme', client_secret: secretOf('acme') },
    github.entry,
    { ...github.entry, id: 'off', name: 'Switched off', enabled: false },
  ];
  server.configure(
    deployment({
      acme: { providers, domains: ['id.acme.localhost'] },
      clients: [client('app', 'backend', { redirect_uris: [redirect_uri] })],
    }),
  );
  [chromium] = await Promise.all([loopbackBrowser(), server.start(), partner.start()]);
});
afterAll(() => chromium?.close());
beforeEach(async () => (page = await chromium.newPage()));
afterEach(() => page.close());

/** Opens the login page, and gives a function that waits for the app's callback and reads the ID token. */
async function open(fields = {}, host = 'login.localhost') {
  const app = new App(server, 'app');
  const endpoint = `http://${host}:${server.port}/authorize`;
  const { url, verifier } = app.authorization(
    { redirect_uri, scope: 'openid email profile roles', ...fields },
    endpoint,
  );
  await page.goto(url);
  return async () => {
    await page.waitForURL(`${redirect_uri}?*`);
    const code = new URL(page.url()).searchParams.get('code');
    return decodeJwt((await app.redeem({ code, code_verifier: verifier, redirect_uri })).json.id_token);
  };
}
const press = (name) => page.getByRole('button', { name: `Continue with ${name}` }).click();

async function throughPartner(user) {
  await press('Partner');
  await page.waitForURL(/^http:\/\/127\.0\.0\.1:\d+\/authorize/);
  await typePassword(page, user);
}

test('the login page has a button for each provider that is switched on', async () => {
  await open();
  expect(await page.getByRole('button', { name: /^Continue with/ }).allInnerTexts()).toEqual([
    'Continue with GitHub',
    'Continue with Partner',
  ]);
  expect(await accessibilityViolations(page)).toEqual([]);
});

test('a person of another Grantlog gets a user, and prompt=login makes them sign in there again', async () => {
  let arrived = await open();
  await throughPartner(GRACE);
  const first = await arrived();
  expect(first).toMatchObject({ email: GRACE.email, email_verified: true, name: 'Grace Example', tnt_id: 'acme' });

  arrived = await open({ prompt: 'login' });
  await throughPartner(GRACE);
  expect((await arrived()).sub).toBe(first.sub);
});

test.each(['acme.login.localhost', 'acme-login.localhost', 'id.acme.localhost'])(
  'a sign-in that began on %s ends with a session there',
  async (host) => {
    const arrived = await open({}, host);
    await throughPartner(ADA);
    expect(await arrived()).toMatchObject({ email: ADA.email, roles: ['editor'] });
    expect(await (await open({ prompt: 'none' }, host))()).toMatchObject({ email: ADA.email });
    expect(await page.context().cookies(server.issuer)).toEqual([]);
  },
);

test('where the address cannot be linked, the page says why and the password still leads to the app', async () => {
  const arrived = await open();
  await throughPartner(NUNO);
  expect(await page.getByRole('alert').innerText()).toContain(
    'There is already an account with this email address, which cannot be linked to Partner until the address has been verified here.',
  );
  await typePassword(page, NUNO);
  expect(await arrived()).toMatchObject({ email: NUNO.email });
});

test("GitHub's person is known by the primary verified address, not the public one", async () => {
  github.signedIn = account(7, 'octo@github.example', { login: 'octo', name: 'Octo Example', email: ADA.email });
  const others = Array.from({ length: 40 }, (_, i) => ({
    email: `${i}@github.example`,
    primary: false,
    verified: true,
  }));
  github.signedIn.emails.unshift(...others);
  const arrived = await open();
  await press('GitHub');
  expect(await arrived()).toMatchObject({
    email: 'octo@github.example',
    email_verified: true,
    name: 'Octo Example',
    preferred_username: 'octo',
    roles: [],
  });
});
