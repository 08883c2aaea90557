import { decodeJwt } from 'jose';
import { client, deployment } from '../../support/deployment.js';
import { Grantlog } from '../../support/grantlog.js';
import { App } from '../../support/oauth.js';
import { UserAgent } from '../../support/user-agent.js';

export const HOST = 'login.grantlog.localhost';
export const PASSWORD = 'correct horse battery staple';
export const NEW_PASSWORD = 'seven quiet lanterns';
export const STRANGERS = 'a stranger chose this';

export const LOGO = `data:image/svg+xml;base64,${btoa(
  '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 20 20"><path d="M10 2l9 16H1z" fill="#0b7a5b"/></svg>',
)}`;

export const at = (name: string) => `${name}@acme.example`;
export const user = (name: string, fields = {}) => ({
  email: at(name),
  password: PASSWORD,
  email_verified: true,
  ...fields,
});

/** Acme, which lets people sign up, and a second tenant, so that requests have to name theirs. */
export function startWorld({
  smtp = undefined,
  users = [],
  acme = {},
  tenants = [],
  clients = [],
  env = {},
  ...options
}) {
  const legacy = client('legacy-native', 'native', { grant_types: ['password', 'refresh_token'] });
  return Grantlog.start({
    ...options,
    env: { GRANTLOG_ISSUER: `http://${HOST}:{port}`, GRANTLOG_SMTP_URL: smtp?.url, ...env },
    config: deployment({
      acme: { sign_up: true, domains: ['login.acme.example'], logo: LOGO, color: '#0b7a5b', users, ...acme },
      tenants: [{ id: 'globex', name: 'Globex' }, ...tenants],
      clients: [legacy, ...clients],
    }),
  });
}

let sources = 0;

/** A browser with an address of its own, so that no test uses up another's limits. */
export class Visitor extends UserAgent {
  readonly address: string;
  authorization;

  constructor(
    server,
    readonly tenant = 'acme',
  ) {
    const from = `127.0.1.${++sources}`;
    super(server, { from });
    this.address = from;
  }

  /** The login page, as the client `web` brings it up. */
  login() {
    this.authorization = new App(this.server, 'web').authorization({
      tenant_name: this.tenant,
      scope: 'openid email roles',
      state: 'mine',
    });
    return this.visit(this.authorization.url);
  }

  account() {
    return this.visit(`account?tenant_name=${this.tenant}`);
  }

  async signIn(email: string, password = PASSWORD) {
    return this.submit(await this.account(), { email, password });
  }

  async signedIn() {
    return (await this.account()).words.includes('Your account');
  }

  async follow(page, path: string) {
    return this.visit(new RegExp(`href="(${path}[^"]*)"`).exec(page.text)[1]);
  }

  async askForMagicLink(email: string, options = {}) {
    return this.submit(await this.login(), { email }, { selector: 'form[action$=magic-link]', ...options });
  }

  async askForReset(email: string) {
    return this.submit(await this.follow(await this.login(), '/forgot-password'), { email });
  }

  async signUp(email: string, password = PASSWORD) {
    return this.submit(await this.follow(await this.login(), '/sign-up'), { email, password });
  }

  async use(link: string, fields = {}) {
    return this.submit(await this.visit(link), fields);
  }

  /** Redeems the code that a page sent this browser's app. */
  async claims({ left }) {
    const { verifier, params } = this.authorization;
    const fields = { code: left.searchParams.get('code'), code_verifier: verifier, redirect_uri: params.redirect_uri };
    return decodeJwt((await new App(this.server, 'web').redeem(fields)).json.id_token);
  }
}

export function passwordGrant(server, username: string, password = PASSWORD) {
  return new App(server, 'legacy-native').post('/token', {
    grant_type: 'password',
    username,
    password,
    tenant_name: 'acme',
  });
}
