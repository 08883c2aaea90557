import { createHash, randomUUID } from 'node:crypto';
import { text } from 'node:stream/consumers';
import { serve } from './loopback.js';

const CREDENTIALS = { client_id: 'github-app', client_secret: 'secret-at-github' };

export const account = (id: number, email: string, fields = {}) => ({
  user: { id, login: `user${id}`, name: null, email: null, ...fields },
  emails: [{ email, primary: true, verified: true, visibility: 'private' }],
});

/**
 * GitHub's web application flow and two routes of its REST API, at the paths of GitHub Enterprise Server. As there,
 * the token response is a form unless JSON is asked for, its errors have status 200, and the API needs a User-Agent.
 */
export async function startGithub() {
  const codes = new Map();
  const tokens = new Map();
  const github = { signedIn: account(1, 'first@github.example'), asked: {}, entry: {} };

  function exchange(form: URLSearchParams) {
    if (Object.entries(CREDENTIALS).some(([name, value]) => form.get(name) !== value)) {
      return { error: 'incorrect_client_credentials' };
    }
    const grant = codes.get(form.get('code'));
    codes.delete(form.get('code'));
    const challenge = createHash('sha256')
      .update(form.get('code_verifier') ?? '')
      .digest('base64url');
    if (!grant || (grant.code_challenge ?? challenge) !== challenge) return { error: 'bad_verification_code' };
    if (form.get('redirect_uri') !== grant.redirect_uri) return { error: 'redirect_uri_mismatch' };
    const access_token = `gho_${randomUUID()}`;
    tokens.set(access_token, grant);
    return { access_token, scope: grant.scope.replaceAll(' ', ','), token_type: 'bearer' };
  }

  const origin = await serve(async (request, response) => {
    const { pathname, searchParams } = new URL(request.url, origin);
    const json = (status, body) =>
      response.writeHead(status, { 'content-type': 'application/json; charset=utf-8' }).end(JSON.stringify(body));

    if (pathname === '/login/oauth/authorize') {
      const asked = (github.asked = Object.fromEntries(searchParams));
      const code = randomUUID();
      codes.set(code, { ...asked, ...github.signedIn });
      const answer = new URLSearchParams({ code, state: asked.state, iss: `${origin}/login/oauth` });
      return response.writeHead(302, { location: `${asked.redirect_uri}?${answer}` }).end();
    }
    if (pathname === '/login/oauth/access_token') {
      const answer = exchange(new URLSearchParams(await text(request)));
      if (request.headers.accept === 'application/json') return json(200, answer);
      return response.end(new URLSearchParams(answer).toString());
    }
    if (!request.headers['user-agent']) return json(403, { message: 'No User-Agent' });
    const grant = tokens.get(request.headers.authorization?.replace(/^Bearer /, ''));
    if (!grant) return json(401, { message: 'Requires authentication' });
    if (pathname === '/api/v3/user') return json(200, grant.user);
    if (pathname === '/api/v3/user/emails' && /\buser(:email)?\b/.test(grant.scope)) {
      return json(200, grant.emails.slice(0, Number(searchParams.get('per_page') ?? 30)));
    }
    return json(404, { message: 'Not Found' });
  });
  github.entry = { id: 'github', type: 'github', issuer: `${origin}/login/oauth`, ...CREDENTIALS };
  return github;
}
