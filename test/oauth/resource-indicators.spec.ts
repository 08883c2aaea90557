import { decodeJwt } from 'jose';
import * as openid from 'openid-client';
import { client, deployment } from '../support/deployment.js';
import { Grantlog } from '../support/grantlog.js';
import { discover } from '../support/oauth.js';
import { API, codeFlow, FILES } from './support.js';

let server, config;
const audience = ({ access_token }) => decodeJwt(access_token).aud;
const refused = (promise) => expect(promise).rejects.toMatchObject({ error: 'invalid_target' });

beforeAll(async () => {
  server = await Grantlog.start({
    config: deployment({ clients: [client('app', 'backend', { resources: [API, FILES] })] }),
  });
  config = await discover(server, 'app');
});

test('a token is narrowed to one of the granted resources, and the grant keeps them all', async () => {
  const tokens = await codeFlow(server, config, { resource: [API, FILES] }, { atToken: { resource: API } });
  expect([audience(tokens), tokens.claims().aud]).toEqual([API, 'app']);
  expect(audience(await openid.refreshTokenGrant(config, tokens.refresh_token, { resource: FILES }))).toBe(FILES);
  expect(audience(await openid.refreshTokenGrant(config, tokens.refresh_token))).toEqual([API, FILES]);
});

test('a resource outside the grant is refused, and the grant lives on', async () => {
  await refused(codeFlow(server, config, { resource: API }, { atToken: { resource: FILES } }));
  const { refresh_token } = await codeFlow(server, config, { resource: API });
  await refused(openid.refreshTokenGrant(config, refresh_token, { resource: FILES }));
  expect(audience(await openid.refreshTokenGrant(config, refresh_token))).toBe(API);
});

test("a machine token is for the issuer, or for the client's resources that it names", async () => {
  expect(audience(await openid.clientCredentialsGrant(config))).toBe(server.issuer);
  expect(audience(await openid.clientCredentialsGrant(config, { resource: FILES }))).toBe(FILES);
});

test.each(['https://other.example', `${API}#part`, `${API}/more`, '/relative'])(
  '%s is an invalid target',
  async (resource) => {
    await refused(codeFlow(server, config, { resource }));
    await refused(openid.clientCredentialsGrant(config, { resource }));
  },
);

test('userinfo takes a token that is for another resource', async () => {
  const tokens = await codeFlow(server, config, { resource: API, scope: 'openid email' });
  expect((await openid.fetchUserInfo(config, tokens.access_token, tokens.claims().sub)).email).toBe('ada@acme.example');
});
