// A command-line app. It signs in through the browser and a loopback port (RFC 8252), and prints who you are.
import { once } from 'node:events';
import { readFile, rm, writeFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import * as openid from 'openid-client';

const { ISSUER = 'http://127.0.0.1:8080', CLIENT_ID = 'native' } = process.env;
// A real app uses the system's keychain.
const { TOKEN_FILE = join(homedir(), '.grantlog-example.json') } = process.env;
const REFRESH_MARGIN_MS = 60_000;

const config = await openid.discovery(new URL(ISSUER), CLIENT_ID, undefined, openid.None(), {
  execute: ISSUER.startsWith('http:') ? [openid.allowInsecureRequests] : [],
  // A 503 is temporary, and says when to try again.
  async [openid.customFetch](url, options) {
    for (let attempt = 1; ; attempt++) {
      const response = await fetch(url, options);
      if (response.status !== 503 || attempt === 4) return response;
      await sleep(1000 * (Number(response.headers.get('retry-after')) || 1));
    }
  },
});

/** Refresh tokens rotate, so each new one is saved before anything else is done. */
async function save({ access_token, refresh_token, expires_in }) {
  const tokens = { access_token, refresh_token, expiresAt: Date.now() + expires_in * 1000 };
  await writeFile(TOKEN_FILE, JSON.stringify(tokens), { mode: 0o600 });
  return tokens;
}

/** A browser that still has a session at Grantlog comes straight back, and the person types nothing. */
async function signIn() {
  const server = createServer();
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const redirect_uri = `http://127.0.0.1:${server.address().port}/callback`;
  const [pkceCodeVerifier, state] = [openid.randomPKCECodeVerifier(), openid.randomState()];
  const code_challenge = await openid.calculatePKCECodeChallenge(pkceCodeVerifier);
  const request = {
    redirect_uri,
    scope: 'openid email offline_access',
    state,
    code_challenge,
    code_challenge_method: 'S256',
  };
  console.error(`Open ${openid.buildAuthorizationUrl(config, request)}`);

  const answer = await new Promise((resolve) => {
    server.on('request', ({ url }, response) => {
      const address = new URL(url, redirect_uri);
      if (address.searchParams.get('state') !== state) return response.writeHead(404).end();
      response.end('You can go back to the terminal.', () => resolve(address));
    });
  });
  server.close().closeAllConnections();
  return save(await openid.authorizationCodeGrant(config, answer, { pkceCodeVerifier, expectedState: state }));
}

async function whoami(tokens) {
  if (Date.now() > tokens.expiresAt - REFRESH_MARGIN_MS) {
    tokens = await save(await openid.refreshTokenGrant(config, tokens.refresh_token));
  }
  const { email } = await openid.fetchUserInfo(config, tokens.access_token, openid.skipSubjectCheck);
  console.log(`Signed in as ${email}.`);
}

const saved = await readFile(TOKEN_FILE, 'utf8').then(JSON.parse, () => undefined);
if (process.argv[2] === 'logout') {
  if (saved) await openid.tokenRevocation(config, saved.refresh_token);
  await rm(TOKEN_FILE, { force: true });
  console.log('Signed out.');
} else {
  await whoami(saved ?? (await signIn())).catch(async (error) => {
    if (error.error !== 'invalid_grant' && error.status !== 401) throw error;
    await whoami(await signIn());
  });
}
