import { createHash, randomBytes } from 'node:crypto';
import * as openid from 'openid-client';
import { ADA, REDIRECT_URI, secretOf } from './deployment.js';
import type { Grantlog } from './grantlog.js';
import { encode, type Fields, send, type SendOptions } from './http.js';
import { UserAgent } from './user-agent.js';

export function basic(clientId: string, secret = secretOf(clientId)) {
  return `Basic ${btoa(`${encodeURIComponent(clientId)}:${encodeURIComponent(secret)}`)}`;
}

/** openid-client, set up by discovery. A client with no secret passes `openid.None()`. */
export function discover(
  server: Grantlog,
  clientId: string,
  auth = openid.ClientSecretBasic(secretOf(clientId)),
  metadata = {},
) {
  const execute = [openid.allowInsecureRequests, openid.enableNonRepudiationChecks];
  return openid.discovery(new URL(server.issuer), clientId, metadata, auth, { execute });
}

/** One client's requests, made by hand so that a test can get any part of them wrong. */
export class App {
  constructor(
    readonly server: Grantlog,
    readonly clientId: string,
    /** Null for a public client. */
    readonly secret: string | null = /spa|native/.test(clientId) ? null : secretOf(clientId),
  ) {}

  /** The same client, talking to another node. */
  on(server: Grantlog) {
    return new App(server, this.clientId, this.secret);
  }

  post(path: string, form: Fields, options: SendOptions = {}) {
    const authorization = this.secret === null ? undefined : basic(this.clientId, this.secret);
    return send(this.server.url + path, {
      ...options,
      form: { client_id: this.secret === null ? this.clientId : undefined, ...form },
      headers: { authorization, ...options.headers },
    });
  }

  authorization(fields: Fields = {}, endpoint = `${this.server.issuer}/authorize`) {
    const verifier = randomBytes(32).toString('base64url');
    const params = {
      client_id: this.clientId,
      response_type: 'code',
      redirect_uri: REDIRECT_URI,
      scope: 'openid',
      code_challenge: createHash('sha256').update(verifier).digest('base64url'),
      code_challenge_method: 'S256',
      ...fields,
    };
    return { url: `${endpoint}?${encode(params)}`, params, verifier };
  }

  /** Signs in if the page asks, and gives the fields that redeem the code. */
  async code(fields: Fields = {}, { browser = new UserAgent(this.server), user = ADA } = {}) {
    const { url, params, verifier } = this.authorization(fields);
    let page = await browser.visit(url);
    if (!page.left) page = await browser.submit(page, user);
    const code = page.left?.searchParams.get('code');
    if (!code) throw new Error(`No code, but status ${page.status}: ${page.left ?? page.words}`);
    return { code, code_verifier: verifier, redirect_uri: params.redirect_uri };
  }

  redeem(fields: Fields) {
    return this.post('/token', { grant_type: 'authorization_code', ...fields });
  }

  /** The token response of a whole sign-in. */
  async signIn(...args: Parameters<App['code']>) {
    return succeeded(await this.redeem(await this.code(...args)));
  }

  refresh(refresh_token: string, fields: Fields = {}) {
    return this.post('/token', { grant_type: 'refresh_token', refresh_token, ...fields });
  }

  async machineToken(fields: Fields = {}): Promise<string> {
    return succeeded(await this.post('/token', { grant_type: 'client_credentials', ...fields })).access_token;
  }

  revoke(token: string) {
    return this.post('/revoke', { token });
  }

  async introspect(token: string) {
    return succeeded(await this.post('/introspect', { token }));
  }
}

function succeeded({ status, json, text }: Awaited<ReturnType<typeof send>>) {
  if (status !== 200) throw new Error(`Status ${status}: ${text}`);
  return json;
}

/** As an API would ask. */
export async function isActive(server: Grantlog, token: string): Promise<boolean> {
  return (await new App(server, 'billing').introspect(token)).active;
}

export function userinfo(server: Grantlog, token: string) {
  return send(`${server.url}/userinfo`, { headers: { authorization: `Bearer ${token}` } });
}
