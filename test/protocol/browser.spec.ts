import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { accessibilityViolations, launchBrowser } from '../support/browser.js';
import { ADA, client, deployment } from '../support/deployment.js';
import { eventually } from '../support/eventually.js';
import { Grantlog } from '../support/grantlog.js';
import { encode } from '../support/http.js';
import { App } from '../support/oauth.js';

let server, app, site, origin, browser, context;

beforeAll(async () => {
  // The app is on localhost and the server on 127.0.0.1, which a browser takes for two sites.
  site = createServer(async (request, response) => {
    if (request.url.startsWith('/onward'))
      return response.writeHead(302, { location: `http://other.localhost:${site.address().port}/home` }).end();
    response
      .setHeader('content-type', 'text/html')
      .end(`<h1>${request.method} ${request.url.split('?')[0]}</h1><pre>${await text(request)}</pre>`);
  }).listen(0, '127.0.0.1');
  await once(site, 'listening');
  origin = `http://localhost:${site.address().port}`;
  const uris = {
    redirect_uris: [`${origin}/cb`, `${origin}/onward`, 'com.example.app:/cb'],
    post_logout_redirect_uris: [`${origin}/bye`],
  };
  server = await Grantlog.start({ config: deployment({ clients: [client('native', 'native', uris)] }) });
  app = new App(server, 'native');
  browser = await launchBrowser();
});

afterAll(async () => {
  await browser?.close();
  site.close().closeAllConnections();
});

beforeEach(async () => (context = await browser.newContext()));
afterEach(() => context.close());

async function open(fields = {}, within = context) {
  const page = await within.newPage();
  const request = app.authorization({ redirect_uri: `${origin}/cb`, ...fields });
  await page.goto(request.url);
  return { page, ...request };
}

async function signIn(page, password = ADA.password) {
  await page.getByLabel('Email', { exact: true }).fill(ADA.email);
  await page.getByLabel('Password').fill(password);
  await page.getByRole('button', { name: 'Sign in', exact: true }).click({ noWaitAfter: true });
}

async function postFromApp(page, path, fields) {
  await page.goto(`${origin}/start`);
  const inputs = [...new URLSearchParams(encode(fields))].map(
    ([name, value]) => `<input name="${name}" value="${value}">`,
  );
  await page.setContent(
    `<form method="post" action="${server.issuer}${path}">${inputs.join('')}<button>Go</button></form>`,
  );
  await page.getByRole('button').click();
}

test('a person signs in with no script, and the page asks no other host for anything', async () => {
  const plain = await browser.newContext({ javaScriptEnabled: false });
  const hosts = new Set();
  plain.on('request', (request) => hosts.add(new URL(request.url()).origin));
  const { page } = await open({}, plain);
  expect([...hosts]).toEqual([server.issuer]);
  await signIn(page);
  await page.waitForURL(`${origin}/cb?code=*`);
  const cookies = await plain.cookies();
  expect(new Set(cookies.map(({ httpOnly, sameSite }) => `${httpOnly} ${sameSite}`))).toEqual(new Set(['true Lax']));
  await plain.close();
});

test('the login, its error, the logout question and an error page are accessible and break no policy', async () => {
  const complaints = [];
  context.on(
    'console',
    (message) => /Content.Security.Policy/i.test(message.text()) && complaints.push(message.text()),
  );
  const { page } = await open();
  await signIn(page, 'wrong');
  await page.getByRole('alert').waitFor();
  expect(await accessibilityViolations(page)).toEqual([]);
  await signIn(page);
  await page.waitForURL(`${origin}/cb?*`);
  for (const path of ['/logout', '/authorize?client_id=nobody']) {
    await page.goto(server.issuer + path);
    expect(await accessibilityViolations(page)).toEqual([]);
  }
  expect(complaints).toEqual([]);
});

test('a sign-in arrives where the app redirects it next', async () => {
  const { page } = await open({ redirect_uri: `${origin}/onward` });
  await signIn(page);
  await page.waitForURL(/other\.localhost/);
  expect(await page.locator('h1').innerText()).toBe('GET /home');
});

test('a sign-in is sent on to a private scheme', async () => {
  const { page } = await open({ redirect_uri: 'com.example.app:/cb' });
  const handedOver = page.waitForRequest((request) => request.url().startsWith('com.example.app:'));
  await signIn(page);
  expect((await handedOver).url()).toMatch(/^com\.example\.app:\/cb\?code=/);
});

test('two tabs opened at once each get their own code and state', async () => {
  const tabs = await Promise.all(['first', 'second'].map((state) => open({ state })));
  for (const { page, params, verifier } of tabs) {
    await signIn(page);
    await page.waitForURL(`${origin}/cb?*`);
    const answer = new URL(page.url()).searchParams;
    expect(answer.get('state')).toBe(params.state);
    expect((await app.redeem({ code: answer.get('code'), code_verifier: verifier })).status).toBe(200);
  }
});

test('form_post submits itself', async () => {
  const { page } = await open({ response_mode: 'form_post', state: 'posted' });
  await signIn(page);
  await page.waitForURL(`${origin}/cb`);
  expect(await page.locator('body').innerText()).toMatch(/^POST \/cb\s+code=.+&state=posted&iss=/);
});

test('a request or a logout posted from the app finds the session', async () => {
  const { page, params } = await open();
  await signIn(page);
  await page.waitForURL(`${origin}/cb?code=*`);
  await postFromApp(page, '/authorize', { ...params, prompt: 'none' });
  await page.waitForURL(`${origin}/cb?code=*`);

  await postFromApp(page, '/logout', { client_id: 'native', post_logout_redirect_uri: `${origin}/bye` });
  await page.getByRole('button', { name: 'Sign out' }).click();
  await page.waitForURL(`${origin}/bye`);
  expect((await open({ prompt: 'none' })).page.url()).toContain('error=login_required');
});

test('the login page does not show in a frame', async () => {
  const page = await context.newPage();
  await page.goto(`${origin}/start`);
  await page.setContent(`<iframe src="${app.authorization({ redirect_uri: `${origin}/cb` }).url}"></iframe>`);
  await eventually(() => expect(page.frames()[1].url()).toBe('chrome-error://chromewebdata/'));
});
