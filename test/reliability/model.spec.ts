import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Admin } from '../support/admin.js';
import { ADA } from '../support/deployment.js';
import { Grantlog } from '../support/grantlog.js';
import { App } from '../support/oauth.js';
import { UserAgent } from '../support/user-agent.js';
import { randomFrom } from './random.js';
import { after, INITIAL, keepOnly } from './reference-model.js';

const ROUNDS = 250;
const SEEDS = process.env.GRANTLOG_TEST_SEEDS?.split(',').map(Number) ?? [1, 2];

class NoAnswer extends Error {}

function answered(answer) {
  if (answer.status === 503 || answer.status === 429) throw new NoAnswer();
  expect(answer.status).toBeLessThan(500);
  return answer;
}

/** Makes random requests of a real server, and keeps what a client would keep. */
class Driver {
  sessions = [];
  grants = [];
  count = 0;

  constructor(server, admin, random) {
    Object.assign(this, { server, admin, random, spa: new App(server, 'spa'), api: new App(server, 'billing') });
  }

  /** Most often one of the newest, so that operations meet. */
  pick(list) {
    return list.at(-1 - Math.min(this.random(3), this.random(3), list.length - 1));
  }

  next() {
    const [session, grant] = [this.pick(this.sessions), this.pick(this.grants)];
    const roll = this.random(100);
    if (roll < 1) return this.user('disable');
    if (roll < 8) return this.user('enable');
    if (roll < 14 || !session || !grant) return this.authorize();
    if (roll < 28) return this.authorize(session);
    if (roll < 30) return this.logout(session);
    if (roll < 32 || grant.tokens.length === 0) return this.redeem(grant);
    if (roll < 34)
      return {
        kind: 'revoke',
        grant: grant.id,
        run: async () => answered(await this.spa.revoke(grant.refreshTokens[0])) && 'ok',
      };
    if (roll < 75) return this.refresh(grant);
    const { id: token, jwt } = this.pick(grant.tokens);
    if (roll < 80)
      return { kind: 'revokeAccess', token, run: async () => answered(await this.spa.revoke(jwt)) && 'ok' };
    return {
      kind: 'introspect',
      grant: grant.id,
      token,
      run: async () => answered(await this.api.post('/introspect', { token: jwt })).json.active,
    };
  }

  authorize(existing?) {
    const session = existing ?? {
      id: `s${this.count++}`,
      browser: new UserAgent(this.server, { from: `127.0.2.${1 + this.random(250)}` }),
    };
    const [id, offline] = [`g${this.count++}`, this.random(3) === 0];
    const run = async () => {
      const { url, verifier } = this.spa.authorization({
        scope: offline ? 'openid offline_access' : 'openid',
        prompt: existing && 'none',
      });
      let page = answered(await session.browser.visit(url));
      if (!existing) page = answered(await session.browser.submit(page, ADA));
      const code = page.left?.searchParams.get('code');
      if (!code) return 'refused';
      if (!existing) this.sessions.push(session);
      this.grants.push({
        id,
        code: { code, code_verifier: verifier },
        issuedAt: Date.now(),
        tokens: [],
        refreshTokens: [],
      });
      return 'code';
    };
    return { kind: existing ? 'authorize' : 'login', session: session.id, grant: id, offline, run };
  }

  logout({ id, browser }) {
    const run = async () => {
      const page = answered(await browser.visit('logout'));
      if (page.words.includes('Sign out?')) answered(await browser.submit(page));
      return 'ok';
    };
    return { kind: 'logout', session: id, run };
  }

  user(kind) {
    const run = async () => {
      const status = await this.admin.status(kind === 'enable' ? 'EnableUser' : 'DisableUser', {
        name: `tenants/acme/users/${ADA.email}`,
      });
      if (status === 'UNAVAILABLE') throw new NoAnswer();
      return status.toLowerCase();
    };
    return { kind, run };
  }

  redeem(grant) {
    return { kind: 'redeem', grant: grant.id, run: async () => this.keep(grant, await this.spa.redeem(grant.code)) };
  }

  refresh(grant) {
    const back = [0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 2][this.random(12)];
    const generation = Math.max(0, grant.refreshTokens.length - 1 - back);
    return {
      kind: 'refresh',
      grant: grant.id,
      generation,
      run: async () => this.keep(grant, await this.spa.refresh(grant.refreshTokens[generation])),
    };
  }

  /** The number of different refresh tokens that came before this one. */
  keep(grant, answer) {
    const { error, access_token, refresh_token } = answered(answer).json;
    if (error) return error === 'invalid_grant' ? 'refused' : error;
    grant.tokens.push({ id: `t${this.count++}`, jwt: access_token });
    if (!grant.refreshTokens.includes(refresh_token)) grant.refreshTokens.push(refresh_token);
    return grant.refreshTokens.indexOf(refresh_token);
  }

  /** Also lets go of codes before they can run out, which the model does not know of. */
  forgetOld() {
    this.grants = this.grants.filter(({ issuedAt }) => Date.now() - issuedAt < 40_000).slice(-3);
    for (const grant of this.grants) grant.tokens = grant.tokens.slice(-3);
    return [this.grants.map(({ id }) => id), this.grants.flatMap(({ tokens }) => tokens.map(({ id }) => id))];
  }
}

async function perform({ run, ...op }) {
  const sent = Date.now();
  const result = await run().catch((error) => {
    if (error instanceof NoAnswer || /^E(CONNRESET|CONNREFUSED|PIPE)$/.test(error.code)) return 'unknown';
    throw error;
  });
  return { ...op, result, sent, answered: Date.now() };
}

test.each(SEEDS)(
  'racing requests, failing appends and crashes always fit the reference model (seed %i)',
  async (seed) => {
    const server = await Grantlog.prepare({ preload: new URL('faulty-appends.js', import.meta.url) });
    const faults = (server.env.GRANTLOG_TEST_FAULTS = join(server.folder, 'faults'));
    const random = randomFrom(seed);
    const driver = new Driver(server, await Admin.as(await server.start()), random);
    const history = [];
    let states = [INITIAL];

    for (let round = 1; round <= ROUNDS; round++) {
      writeFileSync(faults, String(seed * ROUNDS + round));
      states = keepOnly(states, ...driver.forgetOld());
      const running = Promise.all(Array.from({ length: 1 + random(4) }, () => driver.next()).map(perform));
      const crash = round % 80 === 0;
      if (crash) await sleep(random(8)).then(() => server.kill());
      const ops = await running;
      history.push(ops);
      states = after(states, ops);
      if (states.length === 0)
        throw new Error(
          `No order explains round ${round}:\n${history
            .slice(-12)
            .map((each) => JSON.stringify(each))
            .join('\n')}`,
        );
      if (!crash) continue;
      rmSync(faults);
      driver.admin = driver.admin.on(await server.start());
    }

    const seen = history.flat().map(({ kind, result }) => `${kind} ${typeof result === 'number' ? 'tokens' : result}`);
    const telling = [
      'redeem tokens',
      'redeem refused',
      'refresh tokens',
      'refresh refused',
      'refresh unknown',
      'introspect true',
      'introspect false',
      'logout ok',
      'disable ok',
    ];
    expect(seen).toEqual(expect.arrayContaining(telling));
    const ids = (await server.events()).map(({ id }) => id);
    expect(new Set(ids).size).toBe(ids.length);
  },
  180_000,
);

test('the reference model rejects what a server must not do', () => {
  const login = { kind: 'login', session: 's', grant: 'g', offline: false, result: 'code' };
  const [redeem, logout] = [
    { kind: 'redeem', grant: 'g', result: 0 },
    { kind: 'logout', session: 's', result: 'ok' },
  ];
  const active = { kind: 'introspect', grant: 'g', token: 't', result: true };
  const fits = (...rounds) => rounds.reduce(after, [INITIAL]).length > 0;
  expect([fits([login], [redeem, redeem]), fits([login], [redeem], [logout], [active])]).toEqual([false, false]);
  expect([
    fits([login], [redeem], [logout, active]),
    fits([login], [redeem], [{ ...logout, result: 'unknown' }], [active]),
  ]).toEqual([true, true]);
});
