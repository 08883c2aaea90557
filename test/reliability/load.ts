import { setTimeout as sleep } from 'node:timers/promises';
import { decodeJwt } from 'jose';
import { eventually } from '../support/eventually.js';
import { App, isActive } from '../support/oauth.js';

/** Issues, revokes and refreshes, and keeps all that the server acknowledged. */
export class Load {
  readonly issued = [];
  readonly revoked = [];
  readonly statuses = new Set();

  constructor(
    readonly server,
    /** Token responses of the client `spa`. */
    readonly chains,
  ) {}

  /** Runs until `act`, which starts once `count` more tokens have been issued, is done. */
  async during(count, act) {
    const [billing, spa] = [new App(this.server, 'billing'), new App(this.server, 'spa')];
    const succeeded = ({ status, json }) => (this.statuses.add(status), status === 200 && (json ?? {}));
    const issue = async () =>
      succeeded(await billing.post('/token', { grant_type: 'client_credentials' })).access_token;
    const keep = (token) => token && this.issued.push(token);
    const steps = [
      ...Array(12).fill(async () => keep(await issue())),
      async () => {
        const token = await issue();
        if (token && succeeded(await billing.revoke(token))) this.revoked.push(token);
      },
      ...this.chains.map((chain) => async () => {
        const tokens = succeeded(await spa.refresh(chain.refresh_token));
        if (tokens) keep(Object.assign(chain, tokens).access_token);
      }),
    ];
    let done = false;
    const loops = steps.map(async (step) => {
      for (let i = 0; i < 20_000 && !done; i++) await step().catch(() => sleep(10));
    });
    try {
      const goal = this.issued.length + count;
      await eventually(() => expect(this.issued.length).toBeGreaterThanOrEqual(goal));
      await act();
    } finally {
      done = true;
      await Promise.all(loops);
    }
  }

  async expectNothingLost() {
    const events = await this.server.events();
    const recorded = events.flatMap(({ data }) => data.accessToken?.jti ?? []);
    const known = new Set(recorded);
    expect(known.size).toBe(recorded.length);
    expect(this.issued.filter((token) => !known.has(decodeJwt(token).jti))).toEqual([]);
    const ended = new Set(events.filter(({ type }) => type === 'AccessTokenRevoked').map(({ data }) => data.jti));
    expect(this.revoked.filter((token) => !ended.has(decodeJwt(token).jti))).toEqual([]);

    const ofMachines = this.issued.filter((token) => decodeJwt(token).client_id === 'billing');
    for (const token of ofMachines.slice(-30)) expect(await isActive(this.server, token)).toBe(true);
    expect(this.revoked).not.toEqual([]);
    for (const token of this.revoked.slice(-30)) expect(await isActive(this.server, token)).toBe(false);
  }
}
