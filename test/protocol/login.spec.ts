import { decodeJwt } from 'jose';
import { ADA, deployment, NUNO } from '../support/deployment.js';
import { Grantlog } from '../support/grantlog.js';
import { App } from '../support/oauth.js';
import { UserAgent } from '../support/user-agent.js';

const person = (name) => ({ email: `${name}@acme.example`, password: `the password of ${name}` });
const [guessed, besieged, raced] = ['guessed', 'besieged', 'raced'].map(person);
let server, web;

beforeAll(async () => {
  const config = deployment({ acme: { users: [ADA, NUNO, guessed, besieged, raced] } });
  server = await Grantlog.start({ config, env: { GRANTLOG_TRUSTED_PROXIES: '127.0.0.99' } });
  web = new App(server, 'web');
});

/** Opens a login page from a loopback address, and gives a way to submit it. */
async function form(from, browser = new UserAgent(server, { from })) {
  const page = await browser.visit(web.authorization({ prompt: 'login' }).url);
  return (fields, options) => browser.submit(page, fields, options);
}

async function statuses(count, attempt) {
  const all = [];
  for (let i = 0; i < count; i++) all.push((await attempt(i)).status);
  return all;
}

const wrong = ({ email }) => ({ email, password: 'a wrong guess' });

test('an address in other case with spaces, and a password in another normal form, sign in', async () => {
  const user = { email: ' Nuno@ACME.example ', password: NUNO.password.normalize('NFD') };
  expect(user.password).not.toBe(NUNO.password);
  expect(decodeJwt((await web.signIn({ scope: 'openid email' }, { user })).id_token).email).toBe(NUNO.email);
});

test('a wrong password and an unknown address get the same page, and both are recorded', async () => {
  const submit = await form('127.0.0.2');
  const [known, unknown] = [await submit(wrong(ADA)), await submit(wrong({ email: 'nobody@acme.example' }))];
  expect([known.status, known.words]).toEqual([400, expect.stringContaining('The email or password is wrong.')]);
  expect([unknown.status, unknown.words]).toEqual([known.status, known.words]);
  expect(known.text).not.toContain('a wrong guess');
  expect((await server.events()).slice(-2)).toMatchObject([
    {
      type: 'LoginFailed',
      data: { reason: 'wrong_password' },
      metadata: { tenant: 'acme', client: 'web', subject: expect.any(String) },
    },
    { type: 'LoginFailed', data: { reason: 'unknown_user' } },
  ]);
  expect((await submit(ADA)).left.searchParams.has('code')).toBe(true);
});

test('a form is refused from another browser, from another site, and once edited', async () => {
  const browser = new UserAgent(server);
  const page = await browser.visit(web.authorization().url);
  const victim = new UserAgent(server);
  await victim.visit(web.authorization().url);
  expect((await victim.submit(page, ADA)).status).toBe(403);
  expect((await browser.submit(page, { ...ADA, csrf: '' })).status).toBe(403);
  expect((await browser.submit(page, ADA, { headers: { 'sec-fetch-site': 'cross-site' } })).status).toBe(403);
  expect((await browser.submit(page, { ...ADA, ticket: 'A'.repeat(200) })).words).toContain(
    'This sign-in page has expired',
  );
});

test('pages cannot be framed, cached or made to load anything', async () => {
  for (const url of [web.authorization().url, 'authorize', 'logout', 'no-such-page']) {
    const { headers } = await new UserAgent(server).visit(url);
    expect(headers).toMatchObject({
      'x-frame-options': 'DENY',
      'cache-control': 'no-store',
      'referrer-policy': 'no-referrer',
    });
    expect(headers['content-security-policy']).toMatch(/^default-src 'none';.*frame-ancestors 'none'/);
    expect(headers['content-security-policy']).not.toContain('unsafe');
  }
});

describe('the throttle', () => {
  test.each([guessed, person('unknown')])(
    'stops an address after ten guesses at $email, and records no more',
    async (user) => {
      const submit = await form('127.0.0.3');
      expect(await statuses(10, () => submit(wrong(user)))).toEqual(Array(10).fill(400));
      const events = await server.events();
      const refused = await submit(user);
      expect([refused.status, refused.words]).toEqual([
        429,
        expect.stringContaining('Too many attempts. Try again in'),
      ]);
      expect(Number(refused.headers['retry-after'])).toBeLessThanOrEqual(300);
      expect(await server.events()).toEqual(events);
    },
  );

  test('lets the owner in from another address, and outlasts a restart and a forged header', async () => {
    await server.restart();
    expect((await (await form('127.0.0.4'))(guessed)).status).toBe(303);
    expect((await (await form('127.0.0.3'))(guessed, { headers: { 'x-forwarded-for': '127.0.0.5' } })).status).toBe(
      429,
    );
    expect((await (await form('127.0.0.99'))(guessed, { headers: { 'x-forwarded-for': '127.0.0.3' } })).status).toBe(
      429,
    );
  });

  test("stops guesses at one account from many addresses, but not its owner's own browser", async () => {
    const own = new UserAgent(server, { from: '127.0.0.6' });
    await web.signIn({}, { browser: own, user: besieged });
    const all = await statuses(21, async (i) => (await form(`127.0.1.${i + 1}`))(wrong(besieged)));
    expect(all).toEqual([...Array(20).fill(400), 429]);
    expect((await (await form(undefined, own))(besieged)).status).toBe(303);
  });

  test('stops one address that tries many accounts', async () => {
    const submit = await form('127.0.0.7');
    expect(await statuses(51, (i) => submit(wrong(person(`n${i}`))))).toEqual([...Array(50).fill(400), 429]);
  });

  test('is not outrun by parallel guesses', async () => {
    const submit = await form('127.0.0.8');
    const answers = await Promise.all(Array.from({ length: 40 }, () => submit(wrong(raced))));
    // Two passwords are hashed at a time, so one more than the limit may get through.
    expect([10, 11]).toContain(answers.filter(({ status }) => status === 400).length);
    expect(answers.filter(({ status }) => status !== 400 && status !== 429)).toEqual([]);
  });
});
