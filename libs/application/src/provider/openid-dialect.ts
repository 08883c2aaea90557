import * as openid from 'openid-client';
import { toSeconds } from '#domain/core/time';
import { AnswerRejected, type Dialect, type ProviderAnswer, wantsInteraction } from './dialect.js';
import { personOf } from './outside-person.js';

const CLOCK_TOLERANCE_SECONDS = 30;

/** OpenID Connect Core §3.1.3.7: `max_age` obliges a provider to say when the person signed in; `prompt` does not. */
function checkFreshness(authTime: number | undefined, { demands, startedAt }: ProviderAnswer): void {
  const maxAge = demands?.prompt.includes('login') ? 0 : demands?.maxAge;
  if (maxAge === undefined || startedAt === undefined) return;
  if (authTime === undefined && demands?.maxAge === undefined) return;
  if (authTime === undefined || authTime < toSeconds(startedAt) - maxAge - CLOCK_TOLERANCE_SECONDS) {
    throw new AnswerRejected('auth_time does not show a sign-in as recent as the app asked for');
  }
}

export const openidDialect: Dialect = {
  async metadata({ issuer, clientId }, fetch) {
    const options = { [openid.customFetch]: fetch, execute: [openid.allowInsecureRequests] };
    const config = await openid.discovery(new URL(issuer), clientId, undefined, undefined, options);
    return { ...config.serverMetadata() };
  },

  parameters: ({ prompt, maxAge, loginHint }, nonce) => ({
    nonce,
    prompt: ['login', 'select_account'].find((value) => prompt.includes(value)),
    max_age: maxAge?.toString(),
    login_hint: loginHint,
  }),

  async identify(config, answer) {
    const checks = { pkceCodeVerifier: answer.verifier, expectedNonce: answer.nonce, idTokenExpected: true };
    const tokens = await openid.authorizationCodeGrant(config, answer.url, checks);
    const claims = tokens.claims();
    if (!claims?.sub) throw new AnswerRejected('the ID token names no subject');
    checkFreshness(claims.auth_time, answer);

    const complete = claims.email !== undefined && claims.email_verified !== undefined;
    if (complete || !config.serverMetadata().userinfo_endpoint) return personOf(claims.sub, claims);
    const userinfo = await openid.fetchUserInfo(config, tokens.access_token, claims.sub);
    // Whether an address is verified is taken only from where the address itself came.
    const { email, email_verified } = userinfo.email === undefined ? claims : userinfo;
    return personOf(claims.sub, { ...claims, ...userinfo, email, email_verified });
  },
};

/** Google has no `prompt=login`, and cannot be relied on for `auth_time`. Its account chooser comes nearest. */
export const googleDialect: Dialect = {
  ...openidDialect,
  parameters: (demands, nonce) => ({
    nonce,
    prompt: wantsInteraction(demands) ? 'select_account' : undefined,
    login_hint: demands.loginHint,
  }),
  identify: (config, answer, settings) => openidDialect.identify(config, { ...answer, demands: undefined }, settings),
};
