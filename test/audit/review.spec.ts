import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { parse as parseHtml } from 'node-html-parser';
import { Admin } from '../support/admin.js';
import { Cli } from '../support/cli.js';
import { ADA, client, deployment, NUNO } from '../support/deployment.js';
import { Grantlog } from '../support/grantlog.js';
import { App } from '../support/oauth.js';
import { everything, IN_ACME, timestamp } from './scene.js';

const DAY = 86_400;
const MARKUP = '=cmd|<img src=x onerror=alert(1)>';
const FIREFOX = 'Mozilla/5.0 (X11; Linux x86_64; rv:140.0) Gecko/20100101 Firefox/140.0';
let server, admin, cli;
let offset = 0;

/** Moves the server's clock on, and gives a time between all that has happened and all that will. */
function pass(seconds = 0.01) {
  const between = Date.now() + Math.round((offset + seconds / 2) * 1000);
  offset += seconds;
  server.setClock(offset);
  return between;
}

beforeAll(async () => {
  const auditor = { scope: 'grantlog:admin', roles: ['grantlog:auditor'] };
  server = await Grantlog.prepare({
    config: deployment({
      tenants: [{ id: 'beta' }],
      clients: [
        client('auditor', 'm2m', auditor),
        client('acme.auditor', 'm2m', { ...auditor, tenant: 'acme' }),
        client('beta.only', 'spa', { tenants: ['beta'] }),
      ],
    }),
  });
  pass(0);
  await server.start();
  [admin, cli] = [await Admin.as(server), Cli.of(server, 'auditor')];
});

const update = (kind, name, fields) =>
  admin.call(`Update${kind}`, {
    [kind.toLowerCase()]: { name, ...fields },
    updateMask: { paths: Object.keys(fields) },
  });
const holders = (request, caller = admin) => everything(caller, 'ListAbilityHolders', request, 'holders');
const entries = (request, caller = admin) =>
  everything(caller, 'ReviewAccess', { tenant: 'acme', ...request }, 'entries');
const byName = (rows) => Object.fromEntries(rows.map((row) => [row.party.email || row.party.id, row]));

/** A tenant with people, clients, roles and groups, and all that can be done to them. Each act takes a number. */
async function playground(id) {
  const tenant = `tenants/${id}`;
  await admin.call('CreateTenant', { tenantId: id, tenant: {} });
  const roles = ['r0', 'r1', 'r2'];
  for (const roleId of roles) await admin.call('CreateRole', { parent: tenant, roleId, role: {} });
  const makeGroup = (groupId, group) => admin.call('CreateGroup', { parent: tenant, groupId, group });
  await makeGroup('outer', { roles: ['r0'] });
  await makeGroup('inner', { roles: ['r1'], parentGroup: 'outer' });
  const parties = [];
  const newUser = async (user) => {
    const email = `p${parties.length}@${id}.example`;
    parties.push((await admin.call('CreateUser', { parent: tenant, user: { email, ...user } })).name);
  };
  for (const fields of [{ tenant }, {}]) {
    const request = { clientId: `${id}.c${parties.length}`, client: { type: 'm2m', ...fields } };
    parties.push((await admin.call('CreateClient', request)).client.name);
  }
  for (const user of [{ groups: ['inner'] }, { groups: ['inner'] }, { roles: ['r2'] }]) await newUser(user);

  const pick = (items, n) => items[n % items.length];
  const user = (n) => pick(parties.slice(2), n);
  const role = (n) => `${tenant}/roles/${pick(roles, n)}`;
  const SMALL = JSON.stringify({ size: { $lte: 5 } });
  const grants = [];
  const grant = (terms, expires?) => async (n) => {
    const expireTime = expires && timestamp(pass() + 20_000);
    const parent = n % 2 ? pick(parties, n >> 1) : role(n >> 1);
    const abilityGrant = { ability: { id: 'pay', ...terms }, expireTime };
    grants.push((await admin.call('CreateAbilityGrant', { parent, abilityGrant })).name);
  };
  const pause = (kind, named) => async (n, look) => {
    await admin.call(`Disable${kind}`, { name: named(n) });
    await look();
    await admin.call(`Enable${kind}`, { name: named(n) });
  };
  const acts = {
    grant: grant({}),
    grantSmall: grant({ condition: SMALL }),
    grantField: grant({ fields: ['iban'] }),
    grantToShared: () => grant({ target: id })(3),
    grantElsewhere: () => grant({ target: 'beta' })(3),
    negate: grant({ negation: true }),
    negateSmall: grant({ negation: true, condition: SMALL }),
    async outlive(n, look) {
      await grant({ power: 1 }, true)(n);
      await look();
      pass(30);
    },
    revoke: (n) => admin.call('DeleteAbilityGrant', { name: pick(grants, n) }),
    assign: (n) => update('User', user(n), { roles: [pick(roles, n >> 2)] }),
    assignToClient: (n) => update('Client', parties[0], { roles: [pick(roles, n)] }),
    join: (n) => update('User', user(n), { groups: [pick(['outer', 'inner'], n >> 2)] }),
    hire: () => newUser({ groups: ['outer'] }),
    pauseUser: pause('User', user),
    pauseRole: pause('Role', role),
    pauseClient: pause('Client', (n) => parties[n % 2]),
    pauseTenant: pause('Tenant', () => tenant),
    async remakeGroup() {
      await admin.call('DeleteGroup', { name: `${tenant}/groups/inner` });
      await makeGroup('inner', { roles: ['r2'] });
    },
    erase: (n) => admin.call('EraseUser', { name: user(n) }),
  };
  await acts.grant(0);
  await acts.grantSmall(4);
  return { acts, parties };
}

test('whatever happens, who-can lists those whom CheckAbility allowed then, as does as-of', async () => {
  const questions = [{}, { subject: '{"size":3}', field: 'iban' }, { subject: '{"size":9}', field: 'sum' }];
  const seen = new Set();
  const unlessGone = (error) => (/NOT_FOUND|ALREADY_EXISTS/.test(error.status) ? {} : Promise.reject(error));
  for (const seed of [1, 2]) {
    const tenant = `play${seed}`;
    const { acts, parties } = await playground(tenant);
    const size = { minLength: Object.keys(acts).length, maxLength: Object.keys(acts).length };
    const script = fc.tuple(fc.shuffledSubarray(Object.keys(acts), size), fc.array(fc.nat(99), size));
    const [[order, numbers]] = fc.sample(script, { seed, numRuns: 1, unbiased: true });
    const looks = [];
    const look = async () => {
      const question = { abilityId: 'pay', ...questions[looks.length % questions.length] };
      const check = (name) => admin.call('CheckAbility', { name, target: tenant, ...question }).catch(unlessGone);
      const answers = await Promise.all(parties.map(check));
      const allowed = parties.filter((_, i) => answers[i].allowed).map((name) => name.split('/').at(-1));
      looks.push({ question: { ...question, time: timestamp(pass()) }, allowed });
    };
    for (const [i, name] of order.entries()) {
      await acts[name](numbers[i], look).catch(unlessGone);
      await look();
    }

    for (const [i, { question, allowed }] of looks.entries()) {
      const listed = await holders({ tenant, ...question, pageSize: 3 });
      const full = listed.filter(({ limited }) => !limited).map(({ party }) => party.id);
      expect({ seed, i, full: full.toSorted() }).toEqual({ seed, i, full: allowed.toSorted() });
      if (question.subject) expect(full).toHaveLength(listed.length);
      // As-of asks about a shared client for every tenant at once.
      const agrees = async (name) => {
        const id = name.split('/').at(-1);
        const answer = await admin.call('GetAbilitiesAsOf', {
          [name.includes('/users/') ? 'user' : 'client']: id,
          ...question,
        });
        expect({ seed, i, id, allowed: answer.allowed }).toEqual({ seed, i, id, allowed: full.includes(id) });
      };
      await Promise.all(parties.toSpliced(1, 1).map(agrees));
      for (const { party, limited, reasons } of listed) {
        for (const name of ['erased', 'shared']) if (party[name]) seen.add(name);
        seen.add(party.kind).add(limited ? 'limited' : 'full');
        for (const { group, role, ability, granted, expireTime } of reasons) {
          seen.add(group || (role ? 'role' : 'direct'));
          if (ability.negation) seen.add('negation');
          if (expireTime) seen.add('expiring');
          expect(granted.actor.id).toBe('admin');
        }
      }
    }
    // It would be among the next tenant's holders too.
    await admin.call('DeleteClient', { name: parties[1] });
  }
  const wanted = [
    'user',
    'client',
    'shared',
    'erased',
    'full',
    'limited',
    'direct',
    'role',
    'outer',
    'negation',
    'expiring',
  ];
  expect(wanted.filter((kind) => !seen.has(kind))).toEqual([]);
}, 120_000);

test('rows of any size come in pages that a client can take, under the names that people have now', async () => {
  const parent = 'tenants/beta';
  const role = await admin.call('CreateRole', { parent, roleId: 'wordy', role: {} });
  for (let i = 0; i < 12; i++) {
    const ability = { id: 'sign', condition: JSON.stringify({ text: `${i}`.padEnd(40_000, 'x') }) };
    await admin.call('CreateAbilityGrant', { parent: role.name, abilityGrant: { ability } });
  }
  for (let i = 0; i < 6; i++)
    await admin.call('CreateUser', { parent, user: { email: `w${i}@beta.example`, roles: ['wordy'] } });
  // A search brings the name index up to date, so that it is behind on the change alone.
  await admin.call('ListUsers', { parent, query: 'w0' });
  await update('User', `${parent}/users/w0@beta.example`, { email: 'new@beta.example' });

  const found = await holders({ tenant: 'beta', abilityId: 'sign', pageSize: 1000 });
  expect(found.map(({ party, reasons, moreReasons }) => [party.email, reasons.length, moreReasons]).sort()).toEqual(
    ['new', 'w1', 'w2', 'w3', 'w4', 'w5'].map((name) => [`${name}@beta.example`, 10, 2]),
  );
});

test('a review of changes says what happened to the tenant as a whole', async () => {
  const create = () => admin.call('CreateTenant', { tenantId: 'phoenix', tenant: {} });
  const { name } = await create();
  await admin.call('DisableTenant', { name });
  const startTime = timestamp(pass());
  const firstNote = async () => (await admin.call('ReviewAccess', { tenant: 'phoenix', startTime })).notes[0];

  await admin.call('EnableTenant', { name });
  expect(await firstNote()).toContain('was disabled at the start');
  await admin.call('DeleteTenant', { name });
  await create();
  expect(await firstNote()).toContain('deleted and made again');
});

describe('a quarter in acme', () => {
  const parent = 'tenants/acme';
  let opening, morning, joe;

  beforeAll(async () => {
    opening = pass();
    await admin.call('CreateGroup', { parent, groupId: 'staff', group: { roles: ['editor'] }, reason: 'ticket 1' });
    await admin.call('CreateGroup', { parent, groupId: 'ops', group: { parentGroup: 'staff' } });
    const create = (user) => admin.call('CreateUser', { parent, user, reason: 'ticket 2' });
    await create({
      email: 'ida@acme.example',
      profile: { name: MARKUP },
      groups: ['ops'],
      roles: ['grantlog:admin'],
    });
    joe = await create({ email: 'joe@acme.example' });
    await new App(server, 'spa').signIn(IN_ACME, { user: NUNO });
    pass(100 * DAY);
    admin = await Admin.as(server);
    await new App(server, 'billing').machineToken();
    morning = pass(1);
    await new App(server, 'billing').machineToken();
    const form = { grant_type: 'client_credentials' };
    await new App(server, 'billing').post('/token', form, { headers: { 'user-agent': FIREFOX } });
    await new App(server, 'spa').signIn(IN_ACME, { user: ADA });
    await admin.call('EraseUser', { name: joe.name });
    await update('User', `${parent}/users/${NUNO.email}`, { groups: ['staff'] });
  });

  test('each holder comes with every step by which the ability reached them', async () => {
    const found = byName(await holders({ tenant: 'acme', abilityId: 'data_add', time: timestamp(morning) }));

    expect(Object.keys(found).sort()).toEqual([ADA.email, 'ida@acme.example']);
    expect(found['ida@acme.example']).toMatchObject({
      limited: true,
      reasons: [
        {
          description: 'data_add where {"size":{"$lte":5}}',
          granted: { actor: { kind: 'system', id: 'deployment-file' } },
          role: 'editor',
          roleGiven: { reason: 'ticket 1', actor: { id: 'admin' } },
          group: 'staff',
          groupJoined: { reason: 'ticket 2' },
        },
      ],
    });
  });

  test('a slip in the name of an admin ability does not pass for an empty list', async () => {
    const notes = async (abilityId) => (await admin.call('ListAbilityHolders', { tenant: 'acme', abilityId })).notes;
    expect(await notes('grantlog:users:write')).toEqual([expect.stringContaining('Check its spelling')]);
    expect(await notes('grantlog:user:write')).toEqual([]);
    expect(await notes('grantlog:key:write')).toEqual([expect.stringContaining('to no effect')]);
  });

  test('the review flags the dormant, and administrators with no second factor', async () => {
    const [now, before] = [byName(await entries({ pageSize: 4 })), byName(await entries({ time: timestamp(morning) }))];
    const at = ({ seconds, nanos }) => seconds * 1000 + nanos / 1e6;

    expect(now['ida@acme.example']).toMatchObject({
      roles: ['grantlog:admin', 'editor'],
      groups: ['ops', 'staff'],
      administrator: true,
      lastSignInTime: null,
      flags: ['dormant', 'no_second_factor'],
    });
    expect([before[ADA.email].flags, now[ADA.email].flags]).toEqual([['dormant'], []]);
    expect(now[NUNO.email]).toMatchObject({ flags: ['dormant'], lastSignInTime: {}, lastTokenTime: {} });
    expect(byName(await entries({ dormantDays: 101, flaggedOnly: true }))).toEqual({
      'ida@acme.example': expect.anything(),
    });
    expect(morning - at(before.billing.lastTokenTime)).toBeGreaterThan(0);
    expect(morning - at(before.billing.lastTokenTime)).toBeLessThan(60_000);
    expect(at(now.billing.lastTokenTime)).toBeGreaterThan(morning);
    expect(before[joe.name.split('/').at(-1)].party).toMatchObject({ erased: true, email: '' });
    expect(Object.keys(now).filter((name) => /^(beta|play\d\.c0|joe)/.test(name))).toEqual([]);
  });

  test('between two times, it lists who came, went or changed', async () => {
    const changes = async (start) =>
      (await entries({ startTime: timestamp(start) }))
        .map(({ party, change, changes }) => [party.email, change, changes.map(({ field }) => field)])
        .sort();

    expect(await changes(opening)).toEqual([
      ['ida@acme.example', 'added', ['status', 'roles', 'groups', 'abilities']],
      [NUNO.email, 'changed', ['roles', 'groups', 'abilities']],
    ]);
    expect(await changes(morning)).toEqual([
      ['', 'removed', ['status']],
      [NUNO.email, 'changed', ['roles', 'groups', 'abilities']],
    ]);
  });

  test("a tenant's auditor is shown no shared client, and is told so", async () => {
    const page = await (await Admin.as(server, 'acme.auditor')).call('ReviewAccess', { tenant: 'acme' });

    expect(page.entries.filter(({ party }) => party.kind === 'client').map(({ party }) => party.id)).toEqual([
      'acme.auditor',
    ]);
    expect(page.notes).toContainEqual(expect.stringContaining('Shared clients are left out'));
  });

  test.each([
    ['ReviewAccess', {}, 'tenant is required'],
    ['ReviewAccess', { tenant: 'nowhere' }, 'no such tenant'],
    ['ReviewAccess', { tenant: 'acme', dormantDays: 3651 }, 'from 1 to 3650'],
    ['ReviewAccess', { tenant: 'acme', time: timestamp(1), startTime: timestamp(2) }, 'must be before'],
    ['ReviewAccess', { tenant: 'acme', pageToken: 'x' }, 'is not from this list'],
    ['ListAbilityHolders', { tenant: 'acme' }, 'ability_id is empty'],
    ['ListAbilityHolders', { tenant: 'acme', abilityId: 'pay', subject: '{' }, 'subject'],
  ])('%s %j is refused: %s', async (rpc, request, words) => {
    expect((await admin.refusal(rpc, request)).message).toContain(words);
  });

  test("reports keep people's text as text, and name a seal that an export verifies against", async () => {
    const ask = (...args) => cli.ok('audit', ...args, '--tenant', 'acme');
    const [table, markup, text] = await Promise.all([
      ask('review', '--csv'),
      ask('review', '--html'),
      ask('who-can', 'data_add'),
    ]);
    const rows = parse(table, { bom: true, columns: true });
    const page = parseHtml(markup);

    expect(rows.find(({ email }) => email === 'ida@acme.example')).toMatchObject({
      name: `'${MARKUP}`,
      flags: 'dormant | no_second_factor',
    });
    expect(rows[0].report).toMatch(
      /^filter: tenant acme \| period: as of \S+ \| made: \S+ by client auditor \| issuer: http/,
    );
    expect(page.querySelectorAll('img, script')).toEqual([]);
    expect(page.querySelectorAll('tbody tr')).toHaveLength(rows.length);
    expect(page.querySelector('tbody').text).toContain(MARKUP);
    expect(text).toMatch(/through group staff, joined \S+ by client admin \(ticket 2\)/);
    expect(text).toContain('3 people and 0 clients: 3 limited');

    await cli.ok('audit', 'export', '--out', 'log.jsonl');
    expect(await cli.ok('audit', 'verify', 'log.jsonl', '--seal', /seal: (\S+)/.exec(rows[0].report)[1])).toMatch(
      /^OK/,
    );
  });

  test('reports of events have the heading too, after the columns that CSV has always had', async () => {
    const args = ['audit', 'search', '--client', 'billing', '--type', 'MachineTokenIssued', '--since', '2020-01-01'];
    const [table, markup] = await Promise.all([cli.ok(...args, '--csv'), cli.ok(...args, '--html', '--limit', '2')]);
    const [names, first, second] = parse(table, { bom: true });
    const page = parseHtml(markup);

    expect(names.join()).toBe(
      'time,type,summary,actor_kind,actor,actor_email,address,user_agent,tenant,client,subject,subject_email,session,grant,jti,reason,changes,data,request_id,position,report',
    );
    expect(first.at(-1)).toMatch(
      /^filter: type MachineTokenIssued, client billing \| period: from 2020-01-01T.* \| seal: grantlog-1:/,
    );
    expect(second.at(-1)).toBe('');
    expect(page.querySelectorAll('header dt').map(({ text }) => text)).toEqual([
      'filter',
      'period',
      'made',
      'issuer',
      'seal',
      'note',
    ]);
    expect(page.querySelectorAll('.by').at(-1).text).toContain('Firefox on Linux');
  });

  test('a report of the latest events has as many as were asked for, while more are being written', async () => {
    let table;
    const asking = cli.ok('audit', 'search', '--client', 'billing', '--csv', '--limit', '2');
    asking.then(
      (text) => (table = text),
      () => (table = ''),
    );
    while (table === undefined) await new App(server, 'billing').machineToken();
    expect(parse(await asking, { bom: true, columns: true })).toHaveLength(2);
  });
});
