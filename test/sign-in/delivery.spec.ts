import { filesHolding } from '#event-log/testing/helpers';
import { Admin } from '../support/admin.js';
import { describeWithEventStore } from '../support/eventstore.js';
import { Grantlog } from '../support/grantlog.js';
import { eventually, startSmtp } from '../support/smtp.js';
import { at, HOST, NEW_PASSWORD, startWorld, user, Visitor } from './testing/world.js';

let smtp, server;
const tries = {};
const greetings = new Set();
const greylisted = new Set();
const failure = (responseCode, address) => Object.assign(new Error(`<${address}> not now`), { responseCode });

beforeAll(async () => {
  smtp = await startSmtp({
    secure: true,
    authOptional: false,
    onAuth: ({ username, password }, _session, done) =>
      password === 'p@ss/word' ? done(null, { user: username }) : done(new Error('no')),
    onRcptTo({ address }, session, done) {
      greetings.add(session.hostNameAppearsAs);
      tries[address] = (tries[address] ?? 0) + 1;
      if (address === at('stuck')) return;
      if (greylisted.has(address)) return done(failure(451, address));
      if (address === at('gone')) return done(failure(550, address));
      done(address === at('busy') && tries[address] === 1 ? failure(451, address) : null);
    },
  });
  const url = `smtps://mailer:p%40ss%2Fword@127.0.0.1:${smtp.port}`;
  server = await startWorld({
    smtp: { url },
    fromCommand: true,
    users: ['busy', 'gone', 'stuck', 'grey', 'changed', 'leaving'].map((name) => user(name)),
  });
}, 120_000);

afterAll(() => smtp?.close());

const failures = () =>
  server.stderr
    .split('\n')
    .filter((line) => line.includes('mail was not delivered'))
    .map((line) => JSON.parse(line));

test('mail goes over TLS with the login in the URL, and is tried again after a passing refusal', async () => {
  await new Visitor(server).askForMagicLink(at('busy'));
  expect(await smtp.next(at('busy'))).toMatchObject({ secure: true, user: 'mailer' });
  expect(tries[at('busy')]).toBe(2);
  expect([...greetings]).toEqual([HOST]);
});

test('a lasting refusal is logged by its code, without the address', async () => {
  const { status, headers } = await new Visitor(server).askForMagicLink(at('gone'));
  expect(status).toBe(200);
  expect(await eventually(() => failures()[0], 'the log line')).toMatchObject({
    responseCode: 550,
    requestId: headers['x-request-id'],
  });
  expect(tries[at('gone')]).toBe(1);
  expect(server.stderr).not.toContain('@acme');
});

const recorded = async (node, type) => (await node.events()).filter((event) => event.type === type);

test('every kind of mail outlasts greylisting and a crash, and waits with no link or address readable', async () => {
  const addresses = ['grey', 'newcomer', 'invited', 'changed'].map(at);
  await new Visitor(server).askForReset(at('changed'));
  const reset = await smtp.next(at('changed'));
  for (const address of addresses) greylisted.add(address);
  await new Visitor(server).use(reset.link, { password: NEW_PASSWORD });
  const visitor = new Visitor(server);
  await visitor.askForMagicLink(at('grey'));
  await new Visitor(server).signUp(at('newcomer'));
  await (await Admin.as(server)).call('CreateInvitation', { parent: 'tenants/acme', email: at('invited') });
  await eventually(() => addresses.every((address) => tries[address] > 4), 'five attempts at each');
  await server.kill();
  const stored = JSON.stringify(await server.events());
  greylisted.clear();
  await server.start();

  const [magic, verification, invitation, notice] = await Promise.all(addresses.map((address) => smtp.next(address)));
  expect(notice.subject).toBe('Your Acme password was changed');
  for (const text of [...addresses, ...[magic, verification, invitation].map(({ link }) => link.split('token=')[1])]) {
    expect([stored.includes(text), filesHolding(server.dataDir, text)]).toEqual([false, []]);
  }
  await visitor.use(magic.link);
  expect(await visitor.signedIn()).toBe(true);
}, 180_000);

test('no mail goes to someone who was erased, or for an invitation that was revoked, while it waited', async () => {
  const addresses = ['leaving', 'uninvited'].map(at);
  const admin = await Admin.as(server);
  for (const address of addresses) greylisted.add(address);
  await new Visitor(server).askForMagicLink(at('leaving'));
  const { name } = await admin.call('CreateInvitation', { parent: 'tenants/acme', email: at('uninvited') });
  await eventually(() => addresses.every((address) => tries[address]), 'an attempt at each');
  await admin.call('RevokeInvitation', { name });
  await admin.call('EraseUser', { name: `tenants/acme/users/${at('leaving')}` });

  const withdrawn = async () =>
    (await recorded(server, 'MailAbandoned')).filter(({ data }) => data.cause === 'withdrawn');
  await eventually(async () => (await withdrawn()).length === 2, 'both to be given up');
  expect(addresses.flatMap((address) => smtp.unreadBy(address))).toEqual([]);
});

test('a mail server that hangs holds up neither the answer nor the shutdown', async () => {
  expect((await new Visitor(server).askForMagicLink(at('stuck'))).status).toBe(200);
  await eventually(() => tries[at('stuck')], 'the attempt');
  expect(failures()).toEqual([]);
  expect(await server.stop()).toBe(0);
  expect(failures()).toMatchObject([{ code: 'ETIMEDOUT', msg: expect.stringContaining('stays queued') }]);
});

describeWithEventStore('with two nodes', (store) => {
  test('each mail is sent once, and by the other node if its own has stopped', async () => {
    const env = { GRANTLOG_ISSUER: `http://${HOST}:{port}`, GRANTLOG_SMTP_URL: server.env.GRANTLOG_SMTP_URL };
    const first = await Grantlog.start({ store, env });
    await (await first.sibling({ store })).start();
    const admin = await Admin.as(first);
    const addresses = ['a', 'b', 'c', 'd', 'late'].map(at);
    greylisted.add(at('late'));
    for (const email of addresses) await admin.call('CreateInvitation', { parent: 'tenants/acme', email });
    await first.stop();
    greylisted.clear();

    await eventually(async () => (await recorded(first, 'MailSent')).length === 5, 'all to be sent');
    expect(addresses.map((address) => smtp.unreadBy(address).length)).toEqual([1, 1, 1, 1, 1]);
  }, 120_000);
});
