import { setTimeout as sleep } from 'node:timers/promises';
import { decodeJwt } from 'jose';
import { Admin } from '../support/admin.js';
import { ADA, client, deployment } from '../support/deployment.js';
import { Grantlog } from '../support/grantlog.js';
import { App } from '../support/oauth.js';

export const EXCHANGE = 'urn:ietf:params:oauth:grant-type:token-exchange';
export const DEVICE = 'urn:ietf:params:oauth:grant-type:device_code';
export const IN_ACME = { tenant_name: 'acme' };

const auditor = { scope: 'grantlog:admin', roles: ['grantlog:auditor'] };

/** The tenants acme and beta, an auditor of both and one of beta, and a gateway that exchanges tokens. */
export async function scene(clients: object[] = []) {
  const server = await Grantlog.start({
    config: deployment({
      tenants: [{ id: 'beta', users: [{ email: 'bo@beta.example', password: ADA.password }] }],
      clients: [
        client('auditor', 'm2m', auditor),
        client('beta.auditor', 'm2m', { ...auditor, tenant: 'beta' }),
        client('gateway', 'm2m', { grant_types: ['client_credentials', EXCHANGE] }),
        ...clients,
      ],
    }),
  });
  return { server, admin: await Admin.as(server), auditor: await Admin.as(server, 'auditor') };
}

export const jtiOf = (token: string) => decodeJwt(token).jti as string;

export const timestamp = (time: number) => ({ seconds: Math.floor(time / 1000), nanos: (time % 1000) * 1e6 });

/** A time after all that has happened, and before all that will. */
export async function moment() {
  await sleep(2);
  const now = Date.now();
  await sleep(2);
  return now;
}

export async function newUser(admin: Admin, name: string, fields = {}, tenant = 'acme') {
  const [email, password] = [`${name}@${tenant}.example`, ADA.password];
  const user = await admin.call('CreateUser', { parent: `tenants/${tenant}`, user: { email, ...fields }, password });
  return { email, name: user.name, id: user.name.split('/').at(-1), login: { user: { email, password } } };
}

export async function newMachine(admin: Admin, clientId: string, fields = {}) {
  const created = await admin.call('CreateClient', { clientId, client: { type: 'm2m', scope: ['read'], ...fields } });
  return new App(admin.server, clientId, created.clientSecret);
}

export async function exchange(server: Grantlog, subject_token: string): Promise<string> {
  const subject_token_type = 'urn:ietf:params:oauth:token-type:access_token';
  const form = { grant_type: EXCHANGE, subject_token, subject_token_type };
  const { json, text } = await new App(server, 'gateway').post('/token', form);
  if (!json.access_token) throw new Error(text);
  return json.access_token;
}

/** The items on every page of a list. */
export async function everything(admin: Admin, rpc: string, request: object, field = 'events') {
  const items = [];
  let pageToken = '';
  do {
    const page = await admin.call(rpc, { ...request, pageToken });
    items.push(...page[field]);
    pageToken = page.nextPageToken;
  } while (pageToken);
  return items;
}

export const typesOf = (events: { type: string }[]) => events.map(({ type }) => type);
