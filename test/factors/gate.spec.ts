// On EventStoreDB there are two nodes, and a sign-in that starts on one is finished on the other.
import { decodeJwt } from 'jose';
import { DEVICE_GRANT } from '../frozen/stage.js';
import { ACCESS_TOKEN, TOKEN_EXCHANGE } from '../oauth/support.js';
import { startScriptedProvider } from '../providers/support/scripted-provider.js';
import { setOut } from '../providers/support/trip.js';
import { HOST, NEW_PASSWORD, PASSWORD, STRANGERS, Visitor } from '../sign-in/testing/world.js';
import { Admin } from '../support/admin.js';
import { Cli } from '../support/cli.js';
import { client, deployment, REDIRECT_URI } from '../support/deployment.js';
import { Authenticator, recoveryCodesOn, SoftwarePasskey } from '../support/factors.js';
import { Grantlog, TEST_EVENTSTORE_URL } from '../support/grantlog.js';
import { send } from '../support/http.js';
import { App, isActive } from '../support/oauth.js';
import { startSmtp } from '../support/smtp.js';

const ASKED = 'Confirm that you are';
const ENROL = 'set up a second step';
const APP_URI = 'https://app.example/from-provider';
const DOMAIN = 'login.acme.example';

let one, two, smtp, provider, admin, web;
let people = 0;

function moveClock(seconds) {
  Authenticator.offset += seconds * 1000;
  one.setClock(Authenticator.offset / 1000);
}

beforeAll(async () => {
  [smtp, provider] = [await startSmtp({ hideSTARTTLS: true }), await startScriptedProvider()];
  const corp = provider.entry('corp', { app_redirect_uris: [APP_URI] });
  const abilities = [{ id: 'grantlog:user:write' }, { id: 'grantlog:user:read' }];
  one = await Grantlog.prepare({
    env: {
      GRANTLOG_ISSUER: `http://${HOST}:{port}`,
      GRANTLOG_SMTP_URL: smtp.url,
    },
    config: deployment({
      registration: 'open',
      acme: { sign_up: true, domains: [DOMAIN], users: [], providers: [corp] },
      tenants: [
        { id: 'strict', second_factor: 'required' },
        { id: 'changing' },
        { id: 'guarded', second_factor: 'admins', groups: [{ id: 'ops', roles: ['grantlog:auditor'] }] },
      ],
      clients: [
        client('native', 'native', { grant_types: ['password', 'authorization_code', DEVICE_GRANT] }),
        client('payroll', 'backend', {
          default_acr_values: ['mfa'],
          grant_types: ['authorization_code', 'password', DEVICE_GRANT, TOKEN_EXCHANGE],
        }),
        client('gateway', 'backend', { grant_types: [TOKEN_EXCHANGE] }),
        client('admin-native', 'native', {
          scope: 'grantlog:admin',
          grant_types: ['password'],
          access_token_lifetime: 3600,
        }),
        client('helpdesk', 'm2m', { scope: 'grantlog:admin', abilities }),
      ],
    }),
  });
  moveClock(0);
  await one.start();
  two = TEST_EVENTSTORE_URL ? await (await one.sibling()).start() : one;
  [admin, web] = [await Admin.as(one), new App(one, 'web')];
});

afterAll(() => smtp.close());

async function person({ tenant = 'acme', app = new Authenticator(), by = admin, password = PASSWORD, ...user } = {}) {
  const email = `person${++people}@acme.example`;
  const { name } = await by.call('CreateUser', {
    parent: `tenants/${tenant}`,
    user: { email, emailVerified: true, ...user },
    password: password ?? undefined,
    totpSecret: app?.secret,
  });
  return { email, name, app, tenant, login: { email, password } };
}

/** A browser, and the page that it gets for the right password. */
async function withPassword({ tenant, login }, fields = {}, app = web) {
  const browser = new Visitor(one, tenant);
  return { browser, page: await browser.submit(await authorize(browser, fields, app), login) };
}

function authorize(browser, fields = {}, app = web) {
  browser.authorization = app.authorization({ tenant_name: browser.tenant, ...fields });
  return browser.visit(browser.authorization.url);
}

async function tokensOf({ authorization: { verifier, params } }, { left }, app = web) {
  const fields = { code: left.searchParams.get('code'), code_verifier: verifier, redirect_uri: params.redirect_uri };
  return (await app.redeem(fields)).json;
}

const silently = async (browser, fields = {}) =>
  (await authorize(browser, { prompt: 'none', ...fields })).left.searchParams.get('error');

const factorsOf = async ({ name }) => (await admin.call('GetUser', { name })).factors;

/** Sees that the page asks for a code and that the browser has no session; then gives the code. */
async function passGate(browser, page, app) {
  expect(page.words).toContain(ASKED);
  expect(browser.jar.getCookiesSync(page.url.href).filter(({ key }) => key.includes('session'))).toEqual([]);
  browser.server = two;
  const next = await browser.submit(page, { code: app.code() });
  expect(next.words).not.toContain(ASKED);
  return next;
}

async function signedIn(who) {
  const { browser, page } = await withPassword(who);
  const last = who.app ? await passGate(browser, page, who.app) : page;
  return { browser, tokens: await tokensOf(browser, last) };
}

async function addApp(browser) {
  const page = await browser.visit(`account/factors/new?kind=totp&tenant_name=${browser.tenant}`);
  const app = Authenticator.from(page);
  return { app, codes: recoveryCodesOn(await browser.submit(page, { code: app.code() })) };
}

async function addPasskey(browser, passkey = new SoftwarePasskey()) {
  const page = await browser.visit(`account/factors/new?kind=passkey&tenant_name=${browser.tenant}`);
  return { passkey, codes: recoveryCodesOn(await browser.submit(page, passkey.answer(page))) };
}

const remove = async (browser) => browser.submit(await browser.account(), {}, { selector: 'form[action$=remove]' });

const passwordGrant = ({ email, tenant }, fields = {}, clientId = 'native', node = one) =>
  new App(node, clientId).post('/token', {
    grant_type: 'password',
    username: email,
    password: PASSWORD,
    tenant_name: tenant,
    ...fields,
  });

describe('every way in asks for the factor', () => {
  test('a password; and tokens, introspection and the audit say what was used', async () => {
    const { tokens } = await signedIn(await person());
    const strength = { acr: 'mfa', amr: ['pwd', 'otp', 'mfa'], auth_time: expect.any(Number) };
    expect(decodeJwt(tokens.id_token)).toMatchObject(strength);
    expect(await web.introspect(tokens.access_token)).toMatchObject(strength);
    expect(await web.introspect(tokens.refresh_token)).toMatchObject(strength);
    expect(decodeJwt((await web.refresh(tokens.refresh_token)).json.access_token)).toMatchObject(strength);
    const story = await Cli.of(one).ok('audit', 'token', decodeJwt(tokens.access_token).jti);
    expect(JSON.stringify(story)).toContain('with a password and an authenticator code');
  });

  test('a magic link', async () => {
    const [{ email, app }, browser] = [await person(), new Visitor(one)];
    await browser.askForMagicLink(email);
    const page = await passGate(browser, await browser.use((await smtp.next(email)).link), app);
    expect(await browser.claims(page)).toMatchObject({ acr: 'mfa', amr: ['otp', 'mfa'] });
  });

  test('a reset, which leaves the factor in place', async () => {
    const [who, browser] = [await person({ emailVerified: false }), new Visitor(one)];
    await browser.askForReset(who.email);
    await passGate(browser, await browser.use((await smtp.next(who.email)).link, { password: NEW_PASSWORD }), who.app);
    expect(await factorsOf(who)).toEqual(['totp']);
  });

  test('an invitation', async () => {
    const [{ email, app }, browser] = [await person({ password: null }), new Visitor(one)];
    await admin.call('CreateInvitation', { parent: 'tenants/acme', email });
    await passGate(browser, await browser.use((await smtp.next(email)).link, { password: NEW_PASSWORD }), app);
  });

  test('a provider, also as it is first linked, and its code at /auth/authenticate', async () => {
    const { email, app } = await person();
    provider.script = { claims: { sub: email, email, email_verified: true } };
    const { browser, comeBack } = await setOut(one, 'corp');
    await passGate(browser, await comeBack(), app);

    const { params, verifier } = web.authorization({ redirect_uri: APP_URI, state: 'x' });
    const asked = await send(`${provider.entry('corp').issuer}/authorize?${new URLSearchParams(params)}`);
    const code = new URL(asked.headers.location).searchParams.get('code');
    const json = { grant_type: 'authorization_code', client_id: 'native', tenant_name: 'acme', provider: 'corp' };
    const answer = await send(`${two.url}/auth/authenticate`, {
      json: { ...json, code, code_verifier: verifier, redirect_uri: APP_URI },
    });
    expect(answer.text).toContain('a second factor is required');
  });

  test('a device', async () => {
    const [{ login, app }, browser, native] = [await person(), new Visitor(one), new App(one, 'native')];
    const { json: codes } = await native.post('/device_authorization', { scope: 'openid', tenant_name: 'acme' });
    const page = await browser.submit(await browser.use(codes.verification_uri_complete), login);
    await browser.submit(await passGate(browser, page, app), { decision: 'allow' });
    const { json } = await native.post('/token', { grant_type: DEVICE_GRANT, device_code: codes.device_code });
    expect(decodeJwt(json.id_token).acr).toBe('mfa');
  });

  test('the password grant and /auth/authenticate, which take the code as otp', async () => {
    const who = await person();
    const json = { grant_type: 'password', client_id: 'native', tenant_name: 'acme', ...who.login };
    const authenticate = (more = {}) => send(`${two.url}/auth/authenticate`, { json: { ...json, ...more } });
    for (const { text } of [await passwordGrant(who), await authenticate()]) {
      expect(text).toContain('a second factor is required');
    }
    expect((await passwordGrant(who, { otp: '000' })).json.error).toBe('invalid_grant');
    expect(decodeJwt((await passwordGrant(who, { otp: who.app.code() })).json.access_token).acr).toBe('mfa');
    expect((await authenticate({ otp: who.app.code() })).status).toBe(200);
  });

  test("half a sign-in on a tenant's host is not handed over, nor finished in another browser", async () => {
    const who = await person();
    const browser = new Visitor(one);
    const host = `http://${DOMAIN}:${one.port}`;
    const page = await browser.submit(await browser.visit(`${host}/account`), who.login);
    expect(page.words).toContain(ASKED);
    const { left } = await browser.visit(`account/open?tenant_name=acme&host=${DOMAIN}`);
    expect((await browser.visit(left)).words).not.toContain('Your account');

    const other = new Visitor(one);
    const [, csrf] = /name="csrf" value="([^"]*)"/.exec((await other.visit(`${host}/account`)).text);
    expect((await other.submit(page, { code: who.app.code(), csrf })).status).toBe(400);
  });
});

describe('races', () => {
  const nodes = () => [one, two, one, two];
  const statuses = async (requests) => (await Promise.all(requests)).map(({ status }) => status).sort();

  test('a code works once, and so does a recovery code', async () => {
    const who = await person({ app: null });
    const { app, codes } = await addApp((await signedIn(who)).browser);
    expect(new Set(codes).size).toBe(10);
    for (const otp of [app.code(), codes[3].toUpperCase().replaceAll('-', ' ')]) {
      const all = nodes().map((node) => passwordGrant(who, { otp }, 'native', node));
      expect(await statuses(all)).toEqual([200, 400, 400, 400]);
    }
    await smtp.next(who.email, /recovery code was used/);
  });

  test('five wrong guesses are all that a person gets, across logins and nodes', async () => {
    const who = await person();
    const logins = [await withPassword(who), await withPassword(who)];
    logins[1].browser.server = two;
    const guesses = logins.flatMap(({ browser, page }) => [1, 2, 3, 4].map(() => browser.submit(page, { code: '1' })));
    expect(await statuses(guesses)).toEqual([400, 400, 400, 400, 400, 429, 429, 429]);
    expect((await passwordGrant(who, { otp: who.app.code() })).status).toBe(429);
  });

  test('of two who know the password and enrol at once, one gets in', async () => {
    const who = await person({ tenant: 'strict', app: null });
    const logins = [await withPassword(who), await withPassword(who)];
    logins[1].browser.server = two;
    const pages = await Promise.all(
      logins.map(({ browser, page }) => browser.submit(page, { code: Authenticator.from(page).code() })),
    );
    expect(pages.map((page) => recoveryCodesOn(page).length).sort()).toEqual([0, 10]);
    expect(await factorsOf(who)).toEqual(['totp', 'recovery_codes']);
  });

  test("a passkey's answer works once", async () => {
    const { passkey } = await addPasskey((await signedIn(await person({ app: null }))).browser);
    const browser = new Visitor(one);
    const page = await browser.login();
    const fields = passkey.answer(page);
    const all = nodes().map((node) => Object.assign(browser, { server: node }).submit(page, fields));
    expect(await statuses(all)).toEqual([303, 400, 400, 400]);
  });
});

describe('passkeys', () => {
  let who, passkey, codes;

  beforeAll(async () => {
    who = await person();
    ({ passkey, codes } = await addPasskey((await signedIn(who)).browser));
  });

  test('one that does not verify its user is only a second factor', async () => {
    const browser = new Visitor(one);
    const login = await browser.login();
    expect((await browser.submit(login, passkey.answer(login, { verified: false }))).words).toContain('not accepted');
    const page = await browser.submit(login, who.login);
    const done = await browser.submit(page, passkey.answer(page, { verified: false }));
    expect((await browser.claims(done)).acr).toBe('phr');
  });

  test("an answer from another origin, browser or tenant, or by another's passkey, is refused", async () => {
    const [browser, other] = [new Visitor(one), new Visitor(one, 'changing')];
    const [login, elsewhere] = [await browser.login(), await other.login()];
    const halfway = await withPassword(await person());
    for (const page of [
      await browser.submit(login, passkey.answer(login, { origin: 'https://login.acme.test' })),
      await browser.submit(login, passkey.answer(elsewhere)),
      await browser.submit(login, { credential: '{"id":' }),
      await other.submit(elsewhere, passkey.answer(elsewhere)),
    ]) {
      expect(page.words).toContain('That passkey was not accepted');
    }
    const theirs = await halfway.browser.login();
    const [, ticket] = /name="ticket" value="([^"]*)"/.exec(halfway.page.text);
    const [, csrf] = /name="csrf" value="([^"]*)"/.exec(halfway.page.text);
    const form = { ticket, csrf, ...passkey.answer(theirs) };
    expect((await halfway.browser.visit('login/factor', { form })).words).toContain('That passkey was not accepted');
  });

  test("it is not offered on another of the tenant's hosts, nor on a host that is not the tenant's", async () => {
    const browser = new Visitor(one);
    const page = await browser.submit(await browser.visit(`http://${DOMAIN}:${one.port}/account`), who.login);
    expect(page.words).toContain(`Your passkey works only at ${HOST}`);
    const proxied = await browser.visit('account?tenant_name=acme', { headers: { host: 'login.acme.test' } });
    expect(proxied.text).not.toContain('data-options');
  });

  test("beside a passkey, an app's code changes no factor and reaches no phr, but a recovery code lets one be replaced", async () => {
    const { browser } = await signedIn(who);
    expect(await silently(browser, { acr_values: 'phr' })).toBe('login_required');
    const stepUp = await authorize(browser, { acr_values: 'phr' });
    expect(stepUp.words).not.toContain('authenticator app');
    expect((await remove(browser)).words).toContain(ASKED);

    const enrol = await browser.submit(stepUp, { code: codes[0] });
    const done = await browser.submit(enrol, new SoftwarePasskey().answer(enrol));
    expect(await browser.claims(done)).toMatchObject({ acr: 'phr', amr: ['pwd', 'hwk', 'mfa'] });
  });
});

describe('what came before is no way round', () => {
  const ended = async ({ browser, tokens }) => [
    await silently(browser),
    (await browser.account()).words.includes('Your account'),
    await isActive(two, tokens.access_token),
    (await web.on(two).refresh(tokens.refresh_token)).json.error,
  ];
  const ENDED = ['login_required', false, false, 'invalid_grant'];

  test('a first factor ends other sessions and all grants, for good, and is mailed', async () => {
    const who = await person({ app: null });
    const [earlier, { browser }] = [await signedIn(who), await signedIn(who)];
    await addApp(browser);
    expect((await smtp.next(who.email)).text).toContain('An authenticator app was added');
    await remove(browser);
    expect((await smtp.next(who.email)).text).toContain('was removed');
    expect(await factorsOf(who)).toEqual([]);
    expect(await ended(earlier)).toEqual(ENDED);
  });

  test('a stricter policy holds at once, and the last factor then stays', async () => {
    const who = await person({ tenant: 'changing', app: null });
    const earlier = await signedIn(who);
    await admin.call('UpdateTenant', { tenant: { name: 'tenants/changing', secondFactor: 'required' } });
    expect(await ended(earlier)).toEqual(ENDED);
    expect((await passwordGrant(who)).json.error).toBe('invalid_grant');

    const { browser, page } = await withPassword(who);
    const app = Authenticator.from(page);
    const again = await browser.submit(page, { code: '000' });
    expect(Authenticator.from(again).secret).toBe(app.secret);
    const done = await browser.submit(await browser.submit(again, { code: app.code() }));
    expect((await browser.claims(done)).acr).toBe('mfa');
    expect((await remove(browser)).words).toContain('requires a second step');
  });

  test('under "admins", so does becoming an administrator through a group', async () => {
    const who = await person({ tenant: 'guarded', app: null });
    const earlier = await signedIn(who);
    await admin.call('UpdateUser', { user: { name: who.name, groups: ['ops'] } });
    expect(await ended(earlier)).toEqual(ENDED);
    expect((await withPassword(who)).page.words).toContain(ENROL);
  });

  test("a stranger's factors go when the owner takes the account back", async () => {
    const [email, stranger, owner] = ['owner@acme.example', new Visitor(one), new Visitor(one)];
    await stranger.signUp(email, STRANGERS);
    await stranger.signIn(email, STRANGERS);
    const { passkey } = await addPasskey(stranger);
    await owner.askForMagicLink(email);
    expect((await owner.claims(await owner.use((await smtp.next(email, /Sign in/)).link))).acr).toBe('sfa');
    const login = await stranger.login();
    expect((await stranger.submit(login, passkey.answer(login))).words).toContain('not accepted');
  });
});

describe('acr_values', () => {
  test('unknown values ask for nothing, and discovery lists the known ones', async () => {
    const { browser, page } = await withPassword(await person({ app: null }), { acr_values: '1 2' });
    expect((await browser.claims(page)).acr).toBe('sfa');
    expect(await silently(browser, { acr_values: 'mfa sfa' })).toBeNull();
    const { json } = await send(`${one.url}/.well-known/openid-configuration`);
    expect(json.acr_values_supported).toEqual(['sfa', 'mfa', 'phr']);
  });

  test('a weaker session steps up, but not once it has ended', async () => {
    const { browser } = await signedIn(await person({ app: null }));
    expect(await silently(browser, { acr_values: 'mfa' })).toBe('login_required');
    const page = await authorize(browser, { acr_values: 'mfa' });
    expect(page.words).toContain(ENROL);
    await browser.submit(await browser.account(), {}, { selector: 'form[action$=sign-out]' });
    expect((await browser.submit(page, { code: Authenticator.from(page).code() })).words).toContain('no longer valid');
  });

  test('in claims, an essential acr is one of those asked for, or the request fails', async () => {
    const asking = (values, essential = true) => ({
      claims: JSON.stringify({ id_token: { acr: { essential, values } } }),
    });
    const { browser } = await signedIn(await person());
    const acrs = async (fields) => {
      const tokens = await tokensOf(browser, await authorize(browser, fields));
      return [tokens.id_token, tokens.access_token].map((token) => decodeJwt(token).acr);
    };
    expect(await acrs(asking(['gold', 'sfa']))).toEqual(['sfa', 'mfa']);
    expect(await acrs(asking(['sfa', 'mfa', 'phr']))).toEqual(['mfa', 'mfa']);
    expect(await acrs(asking(['gold'], false))).toEqual(['mfa', 'mfa']);
    expect(await silently(browser, asking(['phr']))).toBe('login_required');
    expect(await silently(browser, asking(['gold']))).toBe('access_denied');
  });

  test('someone who cancels a step-up is sent back to the app, and keeps their session', async () => {
    const { browser } = await signedIn(await person({ app: null }));
    const page = await authorize(browser, { acr_values: 'mfa', state: 'mine' });
    const { left } = await browser.submit(page, { cancel: 'yes' });
    expect(Object.fromEntries(left.searchParams)).toMatchObject({ error: 'access_denied', state: 'mine' });
    expect(await silently(browser)).toBeNull();
  });

  test('a device can ask for more', async () => {
    const [{ browser }, native] = [await signedIn(await person({ app: null })), new App(one, 'native')];
    const { json: codes } = await native.post('/device_authorization', {
      scope: 'openid',
      tenant_name: 'acme',
      acr_values: 'mfa',
    });
    const enrol = await browser.use(codes.verification_uri_complete);
    const saved = await browser.submit(enrol, { code: Authenticator.from(enrol).code() });
    await browser.submit(await browser.submit(saved), { decision: 'allow' });
    const { json } = await native.post('/token', { grant_type: DEVICE_GRANT, device_code: codes.device_code });
    expect(decodeJwt(json.id_token).acr).toBe('mfa');
  });

  test('a client that registers itself can have a default, of the values that are known', async () => {
    const { json } = await send(`${one.url}/register`, {
      json: { redirect_uris: [REDIRECT_URI], scope: 'openid', default_acr_values: ['gold', 'mfa'] },
    });
    expect(json.default_acr_values).toEqual(['mfa']);
    const { page } = await withPassword(await person({ app: null }), { scope: 'openid' }, new App(one, json.client_id));
    expect(page.words).toContain(ENROL);
  });

  test("a client's default holds for the tokens that it exchanges, also those from before", async () => {
    const tokenOf = async (who) => (await passwordGrant(who, { otp: who.app?.code() })).json.access_token;
    const [weak, strong] = [await tokenOf(await person({ app: null })), await tokenOf(await person())];
    const exchange = (id, subject_token) =>
      new App(two, id).post('/token', { grant_type: TOKEN_EXCHANGE, subject_token, subject_token_type: ACCESS_TOKEN });
    expect((await exchange('payroll', weak)).json.error_description).toContain('default_acr_values');
    expect((await exchange('payroll', strong)).status).toBe(200);

    const earlier = (await exchange('gateway', weak)).json.access_token;
    expect(await isActive(two, earlier)).toBe(true);
    await admin.call('UpdateClient', { client: { name: 'clients/gateway', defaultAcrValues: ['mfa'] } });
    expect([await isActive(two, earlier), await isActive(two, weak)]).toEqual([false, true]);
  });

  test("a client's default holds in every grant, and no request lowers it", async () => {
    const [who, payroll] = [await person({ app: null }), new App(one, 'payroll')];
    const { browser, page } = await withPassword(who, { acr_values: 'sfa' }, payroll);
    expect(page.words).toContain(ENROL);
    expect((await passwordGrant(who, {}, 'payroll')).json.error).toBe('invalid_grant');
    await browser.signIn(who.email);
    const { json } = await payroll.post('/device_authorization', { scope: 'openid', tenant_name: 'acme' });
    expect((await browser.use(json.verification_uri_complete)).words).toContain(ENROL);
  });
});

test('a person has at most 20 factors, and enrols at most 30 an hour', async () => {
  const { browser } = await signedIn(await person({ app: null }));
  const page = await browser.visit('account/factors/new?kind=passkey&tenant_name=acme');
  await browser.submit(page, new SoftwarePasskey().answer(page));
  const next = await browser.visit('account/factors/new?kind=passkey&tenant_name=acme');
  const add = () => browser.submit(next, new SoftwarePasskey().answer(next));
  for (let count = 1; count < 20; count++) expect((await add()).status).toBe(200);
  expect(await add()).toMatchObject({ status: 400, words: expect.stringContaining('20') });

  // With the first set of recovery codes, that makes 21.
  const account = await browser.account();
  const renew = () => browser.submit(account, {}, { selector: 'form[action$=recovery-codes]' });
  for (let count = 21; count < 30; count++) expect(recoveryCodesOn(await renew())).toHaveLength(10);
  expect((await renew()).status).toBe(429);
});

const asAdmin = async (who) => {
  const { json } = await passwordGrant(who, { otp: who.app.code(), scope: 'grantlog:admin' }, 'admin-native');
  return new Admin(two, json.access_token);
};

describe('administrators', () => {
  test('their own token changes their factors only at their full strength', async () => {
    const [who, other] = [await person({ roles: ['grantlog:admin'] }), await person({ roles: ['grantlog:admin'] })];
    await addPasskey((await signedIn(who)).browser);
    const byCode = await asAdmin(who);
    const tenants = [{ id: 'acme', users: [{ email: who.email, totp_secret: new Authenticator().secret }] }];
    for (const [rpc, request] of [
      ['ResetUserFactors', { name: who.name }],
      ['ApplyDeployment', { contents: JSON.stringify({ tenants }) }],
    ]) {
      expect((await byCode.refusal(rpc, request)).message).toContain('with your strongest factor');
    }
    expect(await factorsOf(who)).toEqual(['totp', 'passkey', 'recovery_codes']);
    expect(await (await asAdmin(other)).status('ResetUserFactors', { name: other.name })).toBe('OK');
  });

  test('--totp gives an app to a new user, and another at a reset', async () => {
    const [who, first, second] = [
      { email: 'moved@acme.example', tenant: 'acme' },
      new Authenticator(),
      new Authenticator(),
    ];
    for (const [verb, app] of [
      ['create', first],
      ['reset-factors', second],
    ]) {
      const cli = Cli.of(one).with({ GRANTLOG_USER_PASSWORD: PASSWORD, GRANTLOG_USER_TOTP_SECRET: app.secret });
      await cli.ok('user', verb, who.email, '--tenant', 'acme', '--totp');
      expect(decodeJwt((await passwordGrant(who, { otp: app.code() })).json.access_token).acr).toBe('mfa');
    }
    expect((await passwordGrant(who, { otp: first.code() })).json.error).toBe('invalid_grant');
  });

  test("a reset takes the person's abilities, ends their access and mails them", async () => {
    const [who, helpdesk] = [await person({ roles: ['editor'] }), await Admin.as(two, 'helpdesk')];
    const { tokens } = await signedIn(who);
    expect(await helpdesk.status('ResetUserFactors', { name: who.name })).toBe('PERMISSION_DENIED');
    await Cli.of(one).ok('user', 'reset-factors', who.email, '--tenant', 'acme');
    expect((await smtp.next(who.email)).text).toContain('An administrator removed');
    expect(await isActive(two, tokens.access_token)).toBe(false);
    expect((await passwordGrant(who)).status).toBe(200);
  });

  test('no role lands on a factor that someone with fewer abilities chose, or could have enrolled', async () => {
    const by = await Admin.as(one, 'helpdesk');
    const [given, enrolled] = [await person({ by, password: null }), await person({ by, app: null })];
    await addPasskey((await signedIn(enrolled)).browser);
    for (const { name } of [given, enrolled]) {
      const promotion = { user: { name, roles: ['editor'] } };
      await admin.call('SetUserPassword', { name, password: NEW_PASSWORD });
      expect((await admin.refusal('UpdateUser', promotion)).message).toContain('a second factor that client helpdesk');
      await admin.call('ResetUserFactors', { name });
      expect(await admin.status('UpdateUser', promotion)).toBe('OK');
    }
  });

  test("a file's totp_secret is enrolled once, and comes back after a reset only if it changes", async () => {
    const [who, first, second] = [await person({ app: null }), new Authenticator(), new Authenticator()];
    const apply = ({ secret }) => {
      const tenants = [{ id: 'acme', users: [{ email: who.email, totp_secret: secret }] }];
      return admin.call('ApplyDeployment', { contents: JSON.stringify({ tenants }) });
    };
    for (const app of [first, first, second]) await apply(app);
    expect(await factorsOf(who)).toEqual(['totp']);
    expect((await passwordGrant(who, { otp: second.code() })).status).toBe(200);
    await admin.call('ResetUserFactors', { name: who.name });
    await apply(second);
    expect(await factorsOf(who)).toEqual([]);
  });

  test('neither the log nor an export holds a secret, and erasure ends the factors', async () => {
    const who = await person({ app: null });
    const { browser } = await signedIn(who);
    const { app, codes } = await addApp(browser);
    const { passkey } = await addPasskey(browser);
    await browser.submit(await browser.account(), { name: 'Blue phone' }, { selector: 'form[action$=rename]' });
    const exported = JSON.stringify(await admin.call('ExportUser', { name: who.name }));
    const log = JSON.stringify((await one.events()).map(({ data }) => data));
    expect([exported.includes('Blue phone'), log.includes('Blue phone')]).toEqual([true, false]);
    for (const secret of [app.secret, ...codes]) expect(exported + log).not.toContain(secret);

    await admin.call('EraseUser', { name: who.name });
    const login = await browser.login();
    expect((await browser.submit(login, passkey.answer(login))).words).toContain('not accepted');
  });
});

test('after ten minutes, a session or token changes no factor or address, and half a sign-in is void', async () => {
  const who = await person();
  const [{ browser }, half] = [await signedIn(who), await withPassword(who)];
  const enrol = await browser.visit('account/factors/new?kind=totp&tenant_name=acme');
  const boss = await person({ roles: ['grantlog:admin'] });
  const [asBoss, mover] = [await asAdmin(boss), await person({ app: null })];
  const { browser: moving } = await signedIn(mover);
  const openedEarlier = await moving.account();
  moveClock(601);
  expect(await asBoss.status('ResetUserFactors', { name: boss.name })).toBe('FAILED_PRECONDITION');

  const email = 'elsewhere@acme.example';
  const move = (page) => moving.submit(page, { email }, { selector: 'form[action$="account/email"]' });
  const again = await move(openedEarlier);
  expect(smtp.unreadBy(email)).toEqual([]);
  await move(await moving.submit(again, mover.login));
  await smtp.next(email, /new email/);

  expect((await half.browser.submit(half.page, { code: who.app.code() })).words).toContain('no longer valid');
  expect((await browser.submit(enrol, { code: Authenticator.from(enrol).code() })).words).toContain('no longer valid');
  const login = await remove(browser);
  expect(login.words).toContain('sign in again first');
  await browser.submit(await browser.submit(login, who.login), { code: who.app.code() });
  expect(await factorsOf(who)).toEqual(['totp']);
  await remove(browser);
  expect(await factorsOf(who)).toEqual([]);
});
