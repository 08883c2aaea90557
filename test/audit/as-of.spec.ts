import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { decodeJwt } from 'jose';
import { Cli } from '../support/cli.js';
import { client } from '../support/deployment.js';
import { App, isActive } from '../support/oauth.js';
import { exchange, IN_ACME, jtiOf, moment, newMachine, newUser, scene, timestamp } from './scene.js';

let server, admin, auditor;
beforeAll(async () => {
  ({ server, admin, auditor } = await scene([client('web-rotating', 'backend', { rotate_refresh_tokens: true })]));
});

const tokenAt = async (token, time) => (await auditor.call('GetTokenAsOf', { token, time: timestamp(time) })).verdict;
const abilitiesAt = (user, time, more) => auditor.call('GetAbilitiesAsOf', { user, time: timestamp(time), ...more });

test('a token is not issued, then active, then ended by the first event that ends it', async () => {
  const ida = await newUser(admin, 'ida');
  const before = await moment();
  const { access_token } = await new App(server, 'spa').signIn(IN_ACME, ida.login);
  const during = await moment();
  await admin.call('DisableUser', { name: ida.name, reason: 'left' });
  await admin.call('EnableUser', { name: ida.name });
  await new App(server, 'spa').revoke(access_token);

  expect(await tokenAt(access_token, before)).toMatchObject({ active: false, ending: 'not_issued' });
  expect(await tokenAt(access_token, during)).toMatchObject({ active: true, endEvent: null });
  expect(await tokenAt(access_token, await moment())).toMatchObject({
    ending: 'user_access_ended',
    endEvent: { type: 'UserDisabled', reason: 'left', actor: { id: 'admin' } },
  });
  expect(await Cli.of(server, 'auditor').ok('audit', 'as-of', 'token', jtiOf(access_token))).toMatch(
    /ended by +ida@acme.example was disabled/,
  );
  const tomorrow = { token: access_token, time: timestamp(Date.now() + 86_400_000) };
  expect(await auditor.status('GetTokenAsOf', tomorrow)).toBe('INVALID_ARGUMENT');
});

test('an ability is traced to its grant and to the assignment of its role, and a negation is named', async () => {
  const eve = await newUser(admin, 'eve');
  const before = await moment();
  const updateMask = { paths: ['roles'] };
  await admin.call('UpdateUser', { user: { name: eve.name, roles: ['editor'] }, updateMask, reason: 'promoted' });
  await admin.call('UpdateUser', { user: { name: eve.name, roles: ['editor', 'grantlog:auditor'] }, updateMask });
  const during = await moment();
  const abilityGrant = { ability: { id: 'data_add', negation: true } };
  await admin.call('CreateAbilityGrant', { parent: eve.name, abilityGrant, reason: 'suspended' });
  const can = (time, size) => abilitiesAt(eve.id, time, { abilityId: 'data_add', subject: JSON.stringify({ size }) });

  expect((await abilitiesAt(eve.id, before)).abilities).toEqual([]);
  expect(await can(during, 5)).toMatchObject({
    allowed: true,
    abilities: [
      { role: 'editor', grantEvent: { actor: { id: 'deployment-file' } }, roleEvent: { reason: 'promoted' } },
    ],
  });
  expect(await can(during, 6)).toMatchObject({ allowed: false, abilities: [] });
  expect(await can(await moment(), 5)).toMatchObject({
    allowed: false,
    abilities: [{ description: 'not data_add', grantEvent: { reason: 'suspended' } }],
  });
  const at = new Date(during).toISOString();
  expect(await Cli.of(server, 'auditor').ok('audit', 'as-of', 'user', eve.id, '--at', at)).toMatch(
    /data_add where {"size":{"\$lte":5}}\n +through role +editor, given .* by client admin from 127.0.0.1 \(promoted\)/,
  );
});

test('an ability that expires is held up to that instant', async () => {
  const [{ id, name }, end] = [await newUser(admin, 'tim'), Date.now() + 45_000];
  const abilityGrant = { ability: { id: 'file' }, expireTime: timestamp(end) };
  await admin.call('CreateAbilityGrant', { parent: name, abilityGrant });

  expect((await abilitiesAt(id, end - 1)).abilities).toHaveLength(1);
  expect((await abilitiesAt(id, end)).abilities).toHaveLength(0);
});

test('a client shows the settings and the secrets that it had', async () => {
  const before = await moment();
  await newMachine(admin, 'reports', { accessTokenLifetime: 120 });
  const { secrets } = await admin.call('GetClient', { name: 'clients/reports' });
  const at = new Date(await moment()).toISOString();
  await admin.call('RotateClientSecret', { name: 'clients/reports', overlap: 0 });
  await admin.call('DeleteClient', { name: 'clients/reports' });
  const clientAt = (time) => auditor.call('GetClientAsOf', { client: 'reports', time: timestamp(time) });

  expect(await Cli.of(server, 'auditor').json('audit', 'as-of', 'client', 'reports', '--at', at)).toMatchObject({
    verdict: { active: true },
    configuration: { access_token_lifetime: 120, scope: ['read'], secrets: [secrets[0].secretId] },
  });
  expect((await clientAt(before)).verdict.ending).toBe('not_created');
  expect((await clientAt(await moment())).verdict.endEvent.type).toBe('ClientDeleted');
});

/** A tenant with a person, a role and a machine, and things that can happen to them. */
async function playground(id) {
  await admin.call('CreateTenant', { tenantId: id, tenant: {} });
  const [tenant, role, machineName] = [`tenants/${id}`, `tenants/${id}/roles/clerk`, `clients/${id}.machine`];
  await admin.call('CreateRole', { parent: tenant, roleId: 'clerk', role: {} });
  const user = await newUser(admin, 'pat', { roles: ['clerk'] }, id);
  const machine = await newMachine(admin, `${id}.machine`, { tenant, accessTokenLifetime: 1 });
  const web = new App(server, 'web-rotating');
  const [access, refresh] = [[], []];
  const keep = ({ access_token, refresh_token } = {}) => {
    if (access_token) access.push(access_token);
    if (refresh_token && !refresh.includes(refresh_token)) refresh.push(refresh_token);
  };
  let latest = {};
  const toggle = async (noun, name, between) => {
    await admin.call(`Disable${noun}`, { name });
    await between();
    await admin.call(`Enable${noun}`, { name });
  };
  const grant = (parent, n) => {
    const expireTime = n % 2 ? timestamp(Date.now() + 2000) : undefined;
    const ability = { id: 'file', negation: n % 5 === 0 };
    // On a slow machine it may have run out on its way, and be refused.
    return admin.status('CreateAbilityGrant', { parent, abilityGrant: { ability, expireTime } });
  };
  /** So that each act finds a live grant to bear on. */
  const signedIn = async () => {
    if (latest.access_token && (await isActive(server, latest.access_token))) return;
    keep((latest = await web.signIn({ tenant_name: id, scope: 'read' }, user.login)));
  };
  const rotate = async () => keep((latest = (await web.refresh(latest.refresh_token)).json));
  const acts = {
    rotate,
    async reuse() {
      const stolen = latest.refresh_token;
      await rotate().then(rotate);
      await web.refresh(stolen);
    },
    machineToken: async () => keep({ access_token: await machine.machineToken() }),
    async exchangeAndRevoke(_n, look) {
      keep({ access_token: await exchange(server, latest.access_token) });
      await look();
      await web.revoke(latest.access_token);
    },
    revokeRefreshToken: () => web.revoke(latest.refresh_token),
    endSession: () => admin.call('RevokeSession', { name: `${tenant}/sessions/${decodeJwt(latest.access_token).sid}` }),
    pauseUser: (_n, look) => toggle('User', user.name, look),
    pauseTenant: (_n, look) => toggle('Tenant', tenant, look),
    pauseMachine: (_n, look) => toggle('Client', machineName, look),
    pauseRole: (_n, look) => toggle('Role', role, look),
    grantToUser: (n) => grant(user.name, n | 1),
    grantToRole: (n) => grant(role, n),
    async remakeRole() {
      await admin.call('DeleteRole', { name: role });
      await admin.call('CreateRole', { parent: tenant, roleId: 'clerk', role: {} });
      await grant(role, 2);
    },
    assignRole: () =>
      admin.call('UpdateUser', { user: { name: user.name, roles: ['clerk'] }, updateMask: { paths: ['roles'] } }),
    changeMachine: (n) =>
      admin.call('UpdateClient', {
        client: { name: machineName, clientName: `v${n}` },
        updateMask: { paths: ['client_name'] },
      }),
    async outliveToken(_n, look) {
      await acts.machineToken();
      await look();
      await sleep(decodeJwt(access.at(-1)).exp * 1000 - Date.now() + 20);
    },
  };

  /** Each is what the server says now, with how to ask the audit for the same. */
  const questions = () => [
    ...access.slice(-4).map((token) => [() => isActive(server, token), (time) => tokenAt(token, time)]),
    ...refresh
      .slice(-2)
      .map((token) => [async () => (await web.introspect(token)).active, (time) => tokenAt(token, time)]),
    [
      async () => (await admin.call('CheckAbility', { name: user.name, abilityId: 'file' })).allowed,
      async (time) => {
        const { allowed, verdict } = await abilitiesAt(user.id, time, { abilityId: 'file' });
        return { active: allowed, ending: verdict.ending || (allowed ? 'allowed' : 'not_allowed') };
      },
    ],
    [
      async () => (await admin.call('GetClient', { name: machineName })).clientName,
      async (time) => {
        const { configuration } = await auditor.call('GetClientAsOf', {
          client: machine.clientId,
          time: timestamp(time),
        });
        return { active: JSON.parse(configuration).client_name };
      },
    ],
  ];
  return { acts, signedIn, questions };
}

test('whatever happens, the audit says of each moment what the server said then', async () => {
  const endings = new Set();
  for (const seed of [1, 2]) {
    const { acts, signedIn, questions } = await playground(`play${seed}`);
    const names = [...Object.keys(acts), 'rotate', 'grantToRole'];
    const size = { minLength: names.length, maxLength: names.length };
    const script = fc.tuple(fc.shuffledSubarray(names, size), fc.array(fc.nat(99), size));
    const [[order, numbers]] = fc.sample(script, { seed, numRuns: 1, unbiased: true });

    const answers = [];
    const look = async () => {
      const from = await moment();
      const said = await Promise.all(questions().map(async ([live, past]) => ({ live: await live(), past })));
      answers.push({ from, to: await moment(), said });
    };
    // Before any grant, since whether a later moment has none depends on how fast the acts go.
    await look();
    await acts.grantToRole(2);
    await look();
    for (const [i, name] of order.entries()) {
      await signedIn();
      await acts[name](numbers[i], look);
      await look();
    }

    for (const { from, to, said } of answers) {
      const agrees = async ({ live, past }) => {
        // Something may have run out while the server was being asked.
        const first = await past(from);
        const verdict = first.active === live ? first : await past(to);
        expect({ seed, from, answer: verdict.active }).toEqual({ seed, from, answer: live });
        endings.add(verdict.ending);
      };
      await Promise.all(said.map(agrees));
    }
  }

  const ofTokens = ['expired', 'replaced', 'token_revoked', 'parent_ended', 'grant_revoked', 'session_ended'];
  const ofParties = ['user_access_ended', 'tenant_access_ended', 'user_disabled', 'tenant_disabled'];
  const wanted = ['', 'allowed', 'not_allowed', ...ofTokens, ...ofParties];
  expect(wanted.filter((ending) => !endings.has(ending))).toEqual([]);
}, 300_000);
