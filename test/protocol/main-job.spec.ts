import { createRemoteJWKSet, jwtVerify } from 'jose';
import * as openid from 'openid-client';
import { ADA, REDIRECT_URI } from '../support/deployment.js';
import { Grantlog } from '../support/grantlog.js';
import { discover } from '../support/oauth.js';
import { UserAgent } from '../support/user-agent.js';

test('openid-client signs in, calls userinfo, refreshes, revokes and logs out, and each step is an event', async () => {
  const server = await Grantlog.start({ fromCommand: true });
  const before = (await server.events()).length;
  const config = await discover(server, 'web');
  const browser = new UserAgent(server);

  const pkceCodeVerifier = openid.randomPKCECodeVerifier();
  const url = openid.buildAuthorizationUrl(config, {
    redirect_uri: REDIRECT_URI,
    scope: 'openid email profile roles',
    code_challenge: await openid.calculatePKCECodeChallenge(pkceCodeVerifier),
    code_challenge_method: 'S256',
    state: 'a state',
    nonce: 'a nonce',
  });
  const { left } = await browser.submit(await browser.visit(url), ADA);
  const checks = { pkceCodeVerifier, expectedState: 'a state', expectedNonce: 'a nonce' };
  const tokens = await openid.authorizationCodeGrant(config, left, checks);
  const { sub } = tokens.claims();
  expect(tokens.claims()).toMatchObject({
    email: ADA.email,
    email_verified: true,
    name: 'Ada Example',
    tnt_id: 'acme',
  });

  const keys = createRemoteJWKSet(new URL(config.serverMetadata().jwks_uri));
  const { payload } = await jwtVerify(tokens.access_token, keys, { issuer: server.issuer, typ: 'at+jwt' });
  expect(payload).toMatchObject({ sub, client_id: 'web', scope: 'openid email profile roles', roles: ['editor'] });
  expect(await openid.fetchUserInfo(config, tokens.access_token, sub)).toMatchObject({
    email: ADA.email,
    roles: ['editor'],
  });

  const refreshed = await openid.refreshTokenGrant(config, tokens.refresh_token);
  await openid.tokenRevocation(config, tokens.access_token);
  expect(await openid.tokenIntrospection(config, tokens.access_token)).toEqual({ active: false });
  expect(await openid.tokenIntrospection(config, refreshed.access_token)).toMatchObject({ active: true, sub });

  const logout = { id_token_hint: tokens.id_token, post_logout_redirect_uri: 'https://app.example/', state: 'bye' };
  expect((await browser.visit(openid.buildEndSessionUrl(config, logout))).left.href).toBe(
    'https://app.example/?state=bye',
  );
  expect(await openid.tokenIntrospection(config, refreshed.access_token)).toEqual({ active: false });

  expect((await server.events()).slice(before).map(({ type }) => type)).toEqual([
    'SessionStarted',
    'GrantAuthorized',
    'CodeIssued',
    'CodeRedeemed',
    'RefreshTokenUsed',
    'AccessTokenRevoked',
    'SessionEnded',
  ]);
});
