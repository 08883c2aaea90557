import { createLocalJWKSet, jwtVerify } from 'jose';
import { times } from '#event-log/testing/helpers';
import { ADA, deployment } from '../support/deployment.js';
import { describeWithEventStore } from '../support/eventstore.js';
import { Grantlog } from '../support/grantlog.js';
import { send } from '../support/http.js';
import { App, isActive, userinfo } from '../support/oauth.js';
import { UserAgent } from '../support/user-agent.js';
import { startLoad } from './support/load.js';
import { twoNodes } from './support/nodes.js';

describeWithEventStore('two nodes on one EventStoreDB', (store) => {
  let a: Grantlog;
  let b: Grantlog;
  beforeAll(async () => void ([a, b] = await twoNodes(store)));
  const either = (i: number) => (i % 2 ? a : b);

  test('a sign-in may change nodes at every step', async () => {
    const [web, browser] = [new App(a, 'web'), new UserAgent(a)];
    const { url, params, verifier } = web.authorization({ scope: 'openid email' });
    const page = await browser.visit(url);
    browser.server = b;
    const code = (await browser.submit(page, ADA)).left.searchParams.get('code');
    const { json } = await web.redeem({ code, code_verifier: verifier, redirect_uri: params.redirect_uri });

    expect((await userinfo(b, json.access_token)).json.email).toBe(ADA.email);
    browser.server = a;
    expect((await browser.visit(web.authorization().url)).left.searchParams.has('code')).toBe(true);
  });

  test('a code that is sent to both at once is redeemed once', async () => {
    const [web, browser] = [new App(a, 'web'), new UserAgent(a)];
    for (let round = 0; round < 10; round++) {
      const fields = await web.code({}, { browser });
      const answers = await Promise.all(times(8, (i) => web.on(either(i)).redeem(fields)));

      expect(answers.map(({ json }) => json.error ?? 'tokens').sort()).toEqual([
        ...times(7, () => 'invalid_grant'),
        'tokens',
      ]);
    }
  });

  test('parallel refreshes on both get one successor, and a later reuse ends the grant on both', async () => {
    const spa = new App(a, 'spa');
    const first = (await spa.signIn({ scope: 'openid offline_access' })).refresh_token;
    let latest = { refresh_token: first, access_token: '' };
    for (let round = 0; round < 5; round++) {
      const answers = await Promise.all(times(4, (i) => spa.on(either(i)).refresh(latest.refresh_token)));

      expect(answers.map(({ status }) => status)).toEqual([200, 200, 200, 200]);
      expect(new Set(answers.map(({ json }) => json.refresh_token)).size).toBe(1);
      latest = answers[0].json;
    }
    expect((await a.events()).filter(({ type }) => type === 'RefreshTokenRotated')).toHaveLength(5);

    expect((await spa.on(b).refresh(first)).json.error).toBe('invalid_grant');
    expect(await isActive(a, latest.access_token)).toBe(false);
    expect((await spa.refresh(latest.refresh_token)).json.error).toBe('invalid_grant');
  });

  test('in 1,000 rounds of issue and revoke, the other node is never stale', async () => {
    const seen: Record<string, number> = {};
    await Promise.all(
      times(20, async (worker) => {
        const [writer, reader] = [new App(either(worker), 'billing'), either(worker + 1)];
        for (let round = 0; round < 50; round++) {
          const token = await writer.machineToken();
          const before = await isActive(reader, token);
          await writer.revoke(token);
          const outcome = `${before}, then ${await isActive(reader, token)}`;
          seen[outcome] = (seen[outcome] ?? 0) + 1;
        }
      }),
    );

    expect(seen).toEqual({ 'true, then false': 1000 });
  }, 180_000);

  test('a node with an empty disk catches up, and serves tokens from before it existed', async () => {
    const tokens = await new App(a, 'spa').signIn({ scope: 'openid email offline_access' });
    const revoked = await new App(a, 'billing').machineToken();
    await new App(b, 'billing').revoke(revoked);
    const c = await (await a.sibling()).start();

    await jwtVerify(tokens.id_token, createLocalJWKSet((await send(`${c.url}/jwks`)).json));
    expect((await userinfo(c, tokens.access_token)).json.email).toBe(ADA.email);
    expect(await isActive(c, revoked)).toBe(false);
    expect((await new App(c, 'spa').refresh(tokens.refresh_token)).status).toBe(200);
    await c.stop();
  });

  test('a node with another master key does not start', async () => {
    const stranger = await a.sibling({ env: { GRANTLOG_MASTER_KEY: Buffer.alloc(32).toString('base64') } });

    expect(await stranger.failedStart()).toMatchObject({ code: 1, message: expect.stringContaining('is wrong') });
  });

  test('a deployment serves while its neighbour writes, and shares nothing with it', async () => {
    const neighbour = await Grantlog.start({ store, env: { GRANTLOG_ISSUER: a.issuer } });
    const load = await startLoad([neighbour]);
    await load.answering(200);
    for (let round = 0; round < 20; round++) {
      const token = await new App(a, 'billing').machineToken();
      expect([await isActive(b, token), await isActive(neighbour, token)]).toEqual([true, false]);
    }
    await load.stop();

    await load.expectPromisesKept();
    await neighbour.stop();
  });

  test('nodes that start together on an empty database make one keyring and one copy of the file', async () => {
    const first = await Grantlog.prepare({ store });
    const nodes = [first, ...(await Promise.all(times(2, () => first.sibling({ config: deployment() }))))];
    await Promise.all(nodes.map((node) => node.start()));

    const types = (await first.events()).map(({ type }) => type);
    const count = (type) => types.filter((each) => each === type).length;
    const made = ['KeyringCreated', 'TenantCreated', 'RoleCreated', 'UserCreated', 'ClientCreated'];
    expect([...made, 'DeploymentFileApplied'].map(count)).toEqual([1, 1, 1, 2, 4, 1]);
    const keySets = await Promise.all(nodes.map(async (node) => (await send(`${node.url}/jwks`)).text));
    expect(new Set(keySets).size).toBe(1);
    for (const node of nodes)
      expect(await isActive(first, (await new App(node, 'web').signIn()).access_token)).toBe(true);
  });
});
