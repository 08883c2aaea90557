import { setTimeout as sleep } from 'node:timers/promises';
import { decodeJwt } from 'jose';
import type { Grantlog } from '../../support/grantlog.js';
import type { Answer } from '../../support/http.js';
import { App, isActive } from '../../support/oauth.js';
import { until } from './nodes.js';

/** On each node, six clients that ask again 20 ms after each answer: they get, refresh and revoke tokens. */
export async function startLoad(nodes: readonly Grantlog[]) {
  const { refresh_token } = await new App(nodes[0], 'web').signIn({ scope: 'openid email offline_access' });
  const answers: { node: Grantlog; status: number; retryAfter?: string; ms: number }[] = [];
  const [issued, kept, revoked]: string[][] = [[], [], []];
  let running = true;

  async function ask(node: Grantlog, request: () => Promise<Answer>) {
    const started = performance.now();
    const { status, headers, json } = await request();
    answers.push({ node, status, retryAfter: headers['retry-after'], ms: performance.now() - started });
    if (json?.access_token) issued.push(json.access_token);
    return { ok: status === 200, token: json?.access_token };
  }

  const workers = nodes.flatMap((node) => {
    const [billing, web] = [new App(node, 'billing'), new App(node, 'web')];
    const issue = () => ask(node, () => billing.post('/token', { grant_type: 'client_credentials' }));
    const keep = ({ ok, token }) => ok && kept.push(token);
    const rounds = [
      async () => keep(await issue()),
      async () => keep(await ask(node, () => web.refresh(refresh_token))),
      async () => {
        const { token } = await issue();
        if (token && (await ask(node, () => billing.revoke(token))).ok) revoked.push(token);
      },
    ];
    return [...rounds, ...rounds].map(async (round) => {
      for (; running; await sleep(20)) await round();
    });
  });
  const ended = Promise.all(workers);

  return {
    /** Resolves once every node has given this status to a dozen more requests. */
    async answering(status: number) {
      const from = answers.length;
      const count = (node) => answers.slice(from).filter((each) => each.node === node && each.status === status).length;
      await Promise.race([ended, until(`all answer ${status}`, () => nodes.every((node) => count(node) >= 12))]);
    },

    async stop() {
      running = false;
      await ended;
    },

    /** Call it after `stop`. */
    async expectPromisesKept() {
      const refusals = answers.filter(({ status }) => status !== 200);
      expect(refusals.filter(({ status, retryAfter }) => status !== 503 || retryAfter !== '2')).toEqual([]);
      expect(answers.map(({ ms }) => ms).filter((ms) => ms >= 5000)).toEqual([]);

      const recorded = (await nodes[0].events()).flatMap(({ data }) => data.accessToken?.jti ?? []);
      const distinct = new Set(recorded);
      expect(recorded).toHaveLength(distinct.size);
      expect(issued.filter((token) => !distinct.has(decodeJwt(token).jti))).toEqual([]);
      for (const node of nodes) {
        const states = async (tokens) => new Set(await Promise.all(tokens.map((token) => isActive(node, token))));
        expect([await states(kept), await states(revoked)]).toEqual([new Set([true]), new Set([false])]);
      }
    },
  };
}
