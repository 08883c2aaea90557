import { approve } from '../oauth/support.js';
import { ADA, deployment, NUNO, REDIRECT_URI } from '../support/deployment.js';
import { Grantlog } from '../support/grantlog.js';
import { send } from '../support/http.js';
import { App } from '../support/oauth.js';
import { UserAgent } from '../support/user-agent.js';

const LOOPBACK = 'http://127.0.0.1:9/callback';
const SCHEME = 'example.app:/callback';
let server;

beforeAll(async () => (server = await Grantlog.start({ config: deployment({ registration: 'open' }) })));

async function register(uri = REDIRECT_URI, token_endpoint_auth_method = 'none') {
  const metadata = { redirect_uris: [uri], post_logout_redirect_uris: [uri], token_endpoint_auth_method };
  const { json } = await send(`${server.url}/register`, { json: metadata });
  return new App(server, json.client_id, json.client_secret ?? null);
}

/** A browser whose person has allowed the app. */
async function allowing(app, redirect_uri = REDIRECT_URI) {
  const browser = new UserAgent(server);
  await approve(browser, app.authorization({ redirect_uri }).url);
  return browser;
}

function expectStop(page) {
  expect(page.left).toBeUndefined();
  expect(page.text).not.toContain('<script');
  expect(page.words).toContain('registered itself');
}

describe('a self-registered client that the person has not allowed', () => {
  test.each([
    ['a bad scope', { scope: 'nonsense' }, 'invalid_scope'],
    ['prompt=none', { prompt: 'none' }, 'login_required'],
  ])('gets the error for %s only by a link that names its host', async (_, fields, error) => {
    const page = await new UserAgent(server).visit((await register()).authorization(fields).url);
    expectStop(page);
    expect([page.status, page.words]).toEqual([400, expect.stringContaining('app.example')]);
    expect(page.text).toContain(`href="${REDIRECT_URI}?error=${error}&amp;`);
  });

  test('gets no form that posts itself', async () => {
    const { url } = (await register()).authorization({ scope: 'nonsense', response_mode: 'form_post' });
    const page = await new UserAgent(server).visit(url);
    expectStop(page);
    expect(page.text).toMatch(/name="error" value="invalid_scope"/);
  });

  test('cannot put words of its own on the page', async () => {
    const { url } = (await register()).authorization({ resource: 'urn:call-this-number' });
    const page = await new UserAgent(server).visit(url);
    expectStop(page);
    expect(page.words).not.toContain('call-this-number');
  });

  test('cannot have another app opened', async () => {
    const { url } = (await register(SCHEME)).authorization({ redirect_uri: SCHEME, prompt: 'none' });
    expectStop(await new UserAgent(server).visit(url));
  });

  test('is not visited after the person says no', async () => {
    const browser = new UserAgent(server);
    const question = await browser.submit(await browser.visit((await register()).authorization().url), ADA);
    expectStop(await browser.submit(question, { decision: 'deny' }));
  });

  test("is not visited on the strength of someone else's consent", async () => {
    const app = await register();
    await allowing(app);
    const [stranger, other] = [new UserAgent(server), new UserAgent(server)];
    await new App(server, 'web').code({}, { browser: other, user: NUNO });
    for (const browser of [stranger, other]) expectStop(await browser.visit(app.authorization({ prompt: 'none' }).url));
  });
});

test("errors go straight to an allowed client, to loopback, and to an administrator's client", async () => {
  const [allowed, local] = [await register(), await register(LOOPBACK)];
  const browser = await allowing(allowed);
  for (const [app, redirect_uri] of [
    [allowed, REDIRECT_URI],
    [local, LOOPBACK],
    [new App(server, 'web'), REDIRECT_URI],
  ]) {
    const { left } = await browser.visit(app.authorization({ redirect_uri, scope: 'nonsense' }).url);
    expect(left.searchParams.get('error')).toBe('invalid_scope');
  }
});

test.each([
  [LOOPBACK, 'none', true],
  [SCHEME, 'none', true],
  [REDIRECT_URI, 'none', false],
  [LOOPBACK, 'client_secret_basic', false],
])(
  'a client at %s with the method %s could be any app on the device, and is asked again: %s',
  async (uri, method, asked) => {
    const app = await register(uri, method);
    const page = await (await allowing(app, uri)).visit(app.authorization({ redirect_uri: uri }).url);
    expect([page.words.includes('Allow access?'), page.left?.searchParams.has('code') ?? false]).toEqual([
      asked,
      !asked,
    ]);
  },
);

describe('signing out', () => {
  test.each([
    ['logout', 'post_logout_redirect_uri'],
    ['api/v1/logout', 'redirect_url'],
  ])('at /%s leads to a self-registered client only if the person has allowed it', async (route, name) => {
    const app = await register();
    const url = `${route}?client_id=${app.clientId}&${name}=${REDIRECT_URI}`;
    expectStop(await new UserAgent(server).visit(url));

    const browser = await allowing(app);
    const page = await browser.visit(url);
    expect((page.left ?? (await browser.submit(page)).left).href).toBe(REDIRECT_URI);
  });
});
