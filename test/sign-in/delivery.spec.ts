import { eventually, startSmtp } from '../support/smtp.js';
import { at, startWorld, user, Visitor } from './testing/world.js';

let smtp, server;
const tries = {};
const failure = (responseCode, address) => Object.assign(new Error(`<${address}> not now`), { responseCode });

beforeAll(async () => {
  smtp = await startSmtp({
    secure: true,
    authOptional: false,
    onAuth: ({ username, password }, _session, done) =>
      password === 'p@ss/word' ? done(null, { user: username }) : done(new Error('no')),
    onRcptTo({ address }, _session, done) {
      tries[address] = (tries[address] ?? 0) + 1;
      if (address === at('stuck')) return;
      if (address === at('gone')) return done(failure(550, address));
      done(address === at('busy') && tries[address] === 1 ? failure(451, address) : null);
    },
  });
  const url = `smtps://mailer:p%40ss%2Fword@127.0.0.1:${smtp.port}`;
  server = await startWorld({ smtp: { url }, users: ['busy', 'gone', 'stuck'].map((name) => user(name)) });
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

test('a mail server that hangs holds up neither the answer nor the shutdown', async () => {
  expect((await new Visitor(server).askForMagicLink(at('stuck'))).status).toBe(200);
  await eventually(() => tries[at('stuck')], 'the attempt');
  expect(failures()).toHaveLength(1);
  expect(await server.stop()).toBe(0);
  expect(failures()[1]).toMatchObject({ code: 'ETIMEDOUT' });
});
