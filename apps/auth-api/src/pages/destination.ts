import { isLoopback } from '#domain/core/hosts';
import { named } from './components.js';
import { type Html, html } from './html.js';

/** `URL` gives a host in punycode, so a look-alike letter shows. Under an app's own scheme, a host means nothing. */
export function destination(redirectUri: string): Html {
  const { protocol, hostname, host } = new URL(redirectUri);
  if (!/^https?:$/.test(protocol)) return html`the app on this device that opens ${named(protocol)} links`;
  return isLoopback(hostname) ? html`an app on this device, at ${named(host)}` : named(host);
}
