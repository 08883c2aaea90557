import { defaultClientSettings } from '../client/client-settings.js';
import { CLIENTS } from '../client/client.js';
import { SOLE, streamOf } from '../core/aggregate.js';
import { KEYRING } from '../keyring/keyring.js';
import { SESSIONS } from '../session/session.js';
import { TENANTS } from '../tenant/tenant.js';
import { tokenIssuedBy, tokenRevokedBy } from '../token/access-token.js';
import { USERS } from '../user/user.js';

export const NOON = Date.UTC(2030, 0, 1, 12);

/** States in memory. It starts with the tenant acme, the client spa, the user ada and her session `s`, all made at noon. */
export class TestWorld {
  now = NOON;
  readonly #states = new Map();
  readonly #tokens = new Map();

  constructor(clientSettings = {}) {
    const settings = { ...defaultClientSettings('spa', 'spa'), ...clientSettings };
    this.given(KEYRING, SOLE, { type: 'KeyringCreated' }, { type: 'SigningKeyPublished', kid: 'k', alg: 'RS256' });
    this.given(TENANTS, 'acme', { type: 'TenantCreated', settings: {} });
    this.given(CLIENTS, 'spa', { type: 'ClientCreated', clientType: 'spa', tenant: null, settings, roles: [] });
    this.given(USERS, 'ada', { type: 'UserCreated', tenant: 'acme~1', roles: [] });
    this.given(SESSIONS, 's', {
      type: 'SessionStarted',
      tenant: 'acme~1',
      userId: 'ada',
      standing: { tenant: 0, user: 0 },
      authentication: { method: 'password', at: NOON },
      expiresAt: NOON + 14 * 86_400_000,
    });
  }

  get(aggregate, id) {
    return this.#states.get(streamOf(aggregate, id));
  }

  token(jti) {
    return this.#tokens.get(jti);
  }

  get client() {
    return this.get(CLIENTS, 'spa');
  }

  /** Tokens get the ids t0, t1 and so on. */
  get mint() {
    return { jti: `t${this.#tokens.size}`, idTokenJti: 'id', kid: 'k', now: this.now };
  }

  after(ms) {
    this.now += ms;
    return this;
  }

  given(aggregate, id, ...events) {
    for (const event of events) {
      this.#states.set(streamOf(aggregate, id), aggregate.evolve(this.get(aggregate, id), event, { id, at: this.now }));
      const [issued, revoked] = [tokenIssuedBy(event), tokenRevokedBy(event)];
      if (issued) this.#tokens.set(issued.jti, issued);
      if (revoked) this.#tokens.set(revoked, { ...this.token(revoked), revoked: true });
    }
    return this;
  }

  /** Records what a decision leads to, and gives it as a list: its refusal's code, if any, then its events' types. */
  when(aggregate, id, decide) {
    const { events, refusal } = decide(this.get(aggregate, id));
    this.given(aggregate, id, ...events);
    return [...(refusal ? [refusal.code] : []), ...events.map(({ type }) => type)];
  }
}
