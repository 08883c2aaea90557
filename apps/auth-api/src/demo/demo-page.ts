import { decodeJwt } from 'jose';
import type { TokenEndpointResponse } from 'openid-client';
import { actions, alert, badge, button, code, codeBlock, form, named, section, table } from '../pages/components.js';
import { html } from '../pages/html.js';
import { type Page, page } from '../pages/layout.js';

const BRAND = { name: 'Grantlog demo' };

export interface DemoEvent {
  readonly time: number;
  readonly type: string;
  readonly stream: string;
  readonly revision: number;
  readonly actor: string;
}

export interface DemoView {
  readonly path: string;
  readonly csrf: string;
  readonly error?: string;
  readonly tokens?: TokenEndpointResponse;
  readonly userinfo?: Record<string, unknown>;
  readonly events: readonly DemoEvent[];
}

const json = (value: unknown) => codeBlock(JSON.stringify(value, null, 2));

function eventTable(events: readonly DemoEvent[]) {
  const rows = events.map(({ time, type, stream, revision, actor }) => [
    new Date(time).toISOString().slice(11, 23),
    html`<strong>${type}</strong>`,
    code(`${stream.replace(/-.*(.{6})$/, '-…$1')}@${revision}`),
    actor,
  ]);
  return section(
    'Events just written',
    table({ caption: 'Events', columns: ['Time (UTC)', 'Event', 'Stream', 'Actor'], rows }),
  );
}

function signedOut({ path, error, events }: DemoView): Page {
  return page({
    title: 'Demo app',
    brand: BRAND,
    wide: events.length > 0,
    body: [
      html`<h1>Demo app</h1>`,
      alert('error', error),
      html`<p>
        Sign in with the password that the first start printed, and see the tokens and the events that it writes.
      </p>`,
      button({ text: 'Sign in', href: `${path}/login` }),
      events.length > 0 && eventTable(events),
    ],
  });
}

export function demoPage(view: DemoView): Page {
  const { path, csrf, error, tokens, userinfo, events } = view;
  if (!tokens?.id_token) return signedOut(view);
  const [identity, access] = [decodeJwt(tokens.id_token), decodeJwt(tokens.access_token)];
  const action = (name: string, text: string, variant: 'primary' | 'secondary' = 'secondary') =>
    form({ action: `${path}/${name}`, hidden: { csrf } }, button({ text, variant }));

  return page({
    title: 'Signed in',
    brand: BRAND,
    wide: true,
    body: [
      html`<h1>Signed in</h1>`,
      html`<p>
        You are ${named(String(identity.email))}. Your access token is
        ${userinfo ? badge('active', 'success') : badge('not active', 'error')}
      </p>`,
      alert('error', error),
      actions(action('refresh', 'Refresh tokens', 'primary'), action('revoke', 'Revoke'), action('logout', 'Sign out')),
      eventTable(events),
      html`<p class="muted">For the whole story, run ${code(`npx grantlog audit token ${access.jti}`)}</p>`,
      section('ID token', json(identity)),
      section('Access token', json(access), codeBlock(tokens.access_token)),
      userinfo && section('Userinfo', json(userinfo)),
    ],
  });
}
