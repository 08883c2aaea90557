/** @needs openssl */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { fileURLToPath } from 'node:url';
import * as current from '@modelcontextprotocol/client';
import { UnauthorizedError } from '@modelcontextprotocol/sdk/client/auth.js';
import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StreamableHTTPClientTransport } from '@modelcontextprotocol/sdk/client/streamableHttp.js';
import { decodeJwt } from 'jose';
import { parse } from 'yaml';
import { accessibilityViolations, launchBrowser } from '../support/browser.js';
import { ADA, client } from '../support/deployment.js';
import { Grantlog } from '../support/grantlog.js';
import { send } from '../support/http.js';
import { App } from '../support/oauth.js';
import { freePort } from '../support/ports.js';
import { UserAgent } from '../support/user-agent.js';
import { documentHost } from './document-host.js';
import { approve, boundToken } from './support.js';

const EXAMPLE = fileURLToPath(new URL('../../examples/mcp-server/server.js', import.meta.url));
const CONFIG = new URL('../../examples/mcp-server/grantlog.yaml', import.meta.url);
const callback = createServer((_request, response) => response.end('Back at the app'));
let server, example, browser, resource, host;

beforeAll(async () => {
  const port = await freePort();
  resource = `http://127.0.0.1:${port}/mcp`;
  const config = {
    ...parse(readFileSync(CONFIG, 'utf8').replace(':3100/', `:${port}/`)),
    clients: [client('robot', 'm2m', { scope: 'mcp:tools read', resources: [resource] })],
  };
  host = await documentHost();
  server = await Grantlog.start({ config, env: { ...host.env, ADA_PASSWORD: ADA.password }, preload: host.preload });
  const env = { ...process.env, GRANTLOG_ISSUER: server.issuer, PORT: String(port) };
  example = spawn(process.execPath, [EXAMPLE], { env, stdio: ['ignore', 'pipe', 'inherit'] });
  await Promise.all([once(example.stdout, 'data'), once(callback.listen(0, '127.0.0.1'), 'listening')]);
  browser = await launchBrowser();
});

afterAll(async () => {
  example?.kill();
  host?.close();
  callback.close().closeAllConnections();
  await browser?.close();
});

function newProvider() {
  const redirectUrl = `http://127.0.0.1:${callback.address().port}/callback`;
  const kept = {};
  const authProvider = {
    redirectUrl,
    clientMetadata: {
      client_name: 'Desk Assistant',
      redirect_uris: [redirectUrl],
      grant_types: ['authorization_code', 'refresh_token'],
      token_endpoint_auth_method: 'none',
    },
    clientInformation: () => kept.client,
    saveClientInformation: (value) => void (kept.client = value),
    tokens: () => kept.tokens,
    saveTokens: (value) => void (kept.tokens = value),
    codeVerifier: () => kept.verifier,
    saveCodeVerifier: (value) => void (kept.verifier = value),
    redirectToAuthorization: (url) => void (kept.url = url),
    discoveryState: () => kept.discovery,
    saveDiscoveryState: (value) => void (kept.discovery = value),
  };
  return { redirectUrl, kept, authProvider };
}

test.each(['registration', 'a metadata document'])(
  "the SDK's current client gets in by %s, refreshes, and later asks for more scope",
  async (way) => {
    const { kept, authProvider } = newProvider();
    if (way !== 'registration') authProvider.clientMetadataUrl = host.publish('desk', authProvider.clientMetadata);
    const person = new UserAgent(server);
    const transport = () => new current.StreamableHTTPClientTransport(new URL(resource), { authProvider });
    const allow = async (waiting) => waiting.finishAuth((await approve(person, kept.url)).left.searchParams);
    const call = async (name) => (await mcp.callTool({ name })).content[0].text;

    const mcp = new current.Client({ name: 'test', version: '1.0.0' });
    const [first, second] = [transport(), transport()];
    await expect(mcp.connect(first)).rejects.toThrow(current.UnauthorizedError);
    await allow(first);
    await mcp.connect(second);
    expect(decodeJwt(kept.tokens.access_token)).toMatchObject({
      aud: resource,
      client_id: authProvider.clientMetadataUrl ?? expect.stringMatching(/^[\da-f-]{36}$/),
      scope: 'mcp:tools offline_access',
    });
    kept.tokens.access_token = 'spoilt';
    expect(await call('whoami')).toContain('of tenant acme');

    await expect(call('remember')).rejects.toThrow(current.UnauthorizedError);
    await allow(second);
    expect(await call('remember')).toBe('Visitors: 1');
    await mcp.close();
  },
);

test("the SDK's first major version discovers Grantlog, registers, gets consent in Chromium and calls a tool", async () => {
  const { redirectUrl, kept, authProvider } = newProvider();
  const transport = () => new StreamableHTTPClientTransport(new URL(resource), { authProvider });
  const mcp = new Client({ name: 'test', version: '1.0.0' });
  const first = transport();
  await expect(mcp.connect(first)).rejects.toThrow(UnauthorizedError);

  const page = await browser.newPage();
  await page.goto(kept.url.href);
  await page.locator('form:has([name=password]) [name=email]').fill(ADA.email);
  await page.locator('[name=password]').fill(ADA.password);
  await page.locator('[name=password]').press('Enter');
  await page.getByRole('heading', { name: 'Allow access?' }).waitFor();
  expect(await page.locator('main').innerText()).toContain('Desk Assistant wants to use your account');
  expect(await accessibilityViolations(page)).toEqual([]);
  await page.getByRole('button', { name: 'Allow' }).click();
  await page.waitForURL(`${redirectUrl}?**`);
  await first.finishAuth(new URL(page.url()).searchParams.get('code'));

  await mcp.connect(transport());
  const { sub, aud } = decodeJwt(kept.tokens.access_token);
  const whoami = [{ type: 'text', text: `User ${sub} of tenant acme` }];
  expect([aud, (await mcp.callTool({ name: 'whoami' })).content]).toEqual([resource, whoami]);

  // A refused token makes the client refresh.
  kept.tokens.access_token = 'spoilt';
  expect((await mcp.callTool({ name: 'whoami' })).content).toEqual(whoami);
  await mcp.close();
});

test('the example refuses a token for another audience, or without its scope', async () => {
  const status = async (fields) => {
    const authorization = `Bearer ${await new App(server, 'robot').machineToken(fields)}`;
    return (await send(resource, { json: {}, headers: { authorization } })).status;
  };
  expect([await status({ scope: 'mcp:tools' }), await status({ scope: 'read', resource })]).toEqual([401, 403]);
});

test('the example refuses a bound token that comes as a bearer token', async () => {
  const authorization = `Bearer ${await boundToken(server, 'robot', { scope: 'mcp:tools', resource })}`;
  expect((await send(resource, { json: {}, headers: { authorization } })).status).toBe(401);
});
