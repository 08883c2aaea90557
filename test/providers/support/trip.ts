import { decodeJwt } from 'jose';
import type { Grantlog } from '../../support/grantlog.js';
import { send } from '../../support/http.js';
import { App } from '../../support/oauth.js';
import { UserAgent } from '../../support/user-agent.js';

/** Presses a provider's button. `callback` is where the provider, which asks nothing, then sends the browser. */
export async function setOut(server: Grantlog, id: string, fields = {}, browser = new UserAgent(server)) {
  const app = new App(server, 'web');
  const { url, params, verifier } = app.authorization({
    scope: 'openid email profile',
    tenant_name: 'acme',
    ...fields,
  });
  const pressed = await browser.submit(await browser.visit(url), {}, { selector: `form[action$="/providers/${id}"]` });
  const callback = pressed.left && (await send(pressed.left)).headers.location;

  /** The page that the callback leads to and, where that is the app's, the claims of its ID token. */
  async function comeBack(address = callback) {
    const page = await browser.visit(address);
    const code = page.left?.searchParams.get('code');
    const tokens =
      code && (await app.redeem({ code, code_verifier: verifier, redirect_uri: params.redirect_uri })).json;
    return { ...page, tokens, claims: tokens ? decodeJwt(tokens.id_token) : undefined };
  }
  return { browser, pressed, callback, comeBack };
}

export async function signInWith(...args: Parameters<typeof setOut>) {
  return (await setOut(...args)).comeBack();
}
