import { ADA } from '../support/deployment.js';
import { Grantlog } from '../support/grantlog.js';
import { send } from '../support/http.js';
import { App } from '../support/oauth.js';
import { UserAgent } from '../support/user-agent.js';

const FORGED = {
  host: 'evil.example',
  'x-forwarded-host': 'evil.example',
  'x-forwarded-proto': 'http',
  forwarded: 'host=evil.example',
};

describe.each([
  ['https://h.example', '', '__Host-', 'Path=/;'],
  ['https://h.example/auth', '/auth', '__Secure-', 'Path=/auth;'],
])('behind a TLS proxy, as %s', (issuer, path, prefix, cookiePath) => {
  let server;
  beforeAll(async () => (server = await Grantlog.start({ env: { GRANTLOG_ISSUER: issuer } })));

  test('both metadata documents are where their specifications put them, and follow the issuer', async () => {
    const openid = await send(`${server.origin}${path}/.well-known/openid-configuration`, { headers: FORGED });
    const oauth = await send(`${server.origin}/.well-known/oauth-authorization-server${path}`, { headers: FORGED });
    expect(oauth.json).toEqual(openid.json);
    expect(openid.json).toMatchObject({
      issuer,
      token_endpoint: `${issuer}/token`,
      code_challenge_methods_supported: ['S256'],
    });
    const urls = Object.entries(openid.json).filter(([name]) => /_(endpoint|uri)$/.test(name));
    expect(urls.filter(([, url]) => !url.startsWith(`${issuer}/`))).toEqual([]);
  });

  test('the JWKS has a public key for each algorithm, and nothing private', async () => {
    const { json, headers } = await send(`${server.url}/jwks`);
    expect(json.keys.map((key) => Object.keys(key).sort().join()).sort()).toEqual([
      'alg,crv,kid,kty,use,x',
      'alg,crv,kid,kty,use,x,y',
      'alg,e,kid,kty,n,use',
    ]);
    expect(headers['cache-control']).toBe('public, max-age=300');
  });

  test('a sign-in under forged headers prints none of them, and its cookies are secure', async () => {
    const browser = new UserAgent(server);
    const page = await browser.visit(new App(server, 'web').authorization().url, { headers: FORGED });
    const done = await browser.submit(page, ADA, { headers: FORGED });
    expect(JSON.stringify([page.text, page.headers, done.headers])).not.toContain('evil');
    expect(done.left.searchParams.get('iss')).toBe(issuer);

    const cookies = [...page.headers['set-cookie'], ...done.headers['set-cookie']];
    expect(cookies).toHaveLength(3);
    for (const cookie of cookies)
      expect(cookie).toMatch(new RegExp(`^${prefix}grantlog_.*${cookiePath} HttpOnly; Secure; SameSite=Lax$`));
  });

  test('the probes answer at the root, and the endpoints only below the issuer', async () => {
    expect((await send(`${server.origin}/healthz`)).status).toBe(200);
    expect((await send(`${server.origin}${path ? '' : '/auth'}/jwks`)).status).toBe(404);
  });
});
