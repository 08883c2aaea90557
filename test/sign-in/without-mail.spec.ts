import { Admin } from '../support/admin.js';
import { Cli } from '../support/cli.js';
import { eventually } from '../support/smtp.js';
import { at, PASSWORD, startWorld, Visitor } from './testing/world.js';

let server;

beforeAll(async () => {
  server = await startWorld({ users: [{ email: at('boss'), roles: ['editor'] }] });
}, 120_000);

test('nothing that needs mail is offered', async () => {
  const browser = new Visitor(server);
  expect((await browser.login()).text).not.toMatch(/magic-link|forgot-password/);
  expect((await browser.visit('forgot-password?tenant_name=acme')).status).toBe(403);
});

test('sign-up goes straight back to the app, with the address not verified', async () => {
  const browser = new Visitor(server);
  expect(await browser.claims(await browser.signUp(at('new')))).toMatchObject({
    email: at('new'),
    email_verified: false,
  });
  expect((await new Visitor(server).signUp(at('new'))).words).toContain('has an account already');
});

test('a link that the inviter holds cannot be had for an account with roles', async () => {
  const request = { parent: 'tenants/acme', email: at('boss') };
  expect(await (await Admin.as(server)).status('CreateInvitation', request)).toBe('ALREADY_EXISTS');
});

test('the command line prints the link, lists and revokes; the keys of ended invitations are destroyed', async () => {
  const cli = Cli.of(server);
  const invitation = (...args) => ['invitation', ...args, '--tenant', 'acme'];
  const [link, unwanted] = await Promise.all([
    cli.ok(...invitation('create', at('guest'), '--role', 'editor', '--expires', '2h')),
    cli.json(...invitation('create', at('unwanted'))),
  ]);
  await cli.ok(...invitation('revoke', unwanted.id));
  expect(await cli.json(...invitation('list'))).toMatchObject([{ email: at('guest'), roles: ['editor'], link: '' }]);

  await server.restart();
  const cleared = async () => (await server.events()).filter(({ type }) => type === 'InvitationCleared');
  await eventually(async () => (await cleared()).length > 0, 'the clearing');
  expect((await cleared()).map(({ stream }) => stream)).toEqual([`invitation-${unwanted.id}`]);
  expect(await server.withLog((log) => log.readStream(`userkey-${unwanted.id}`, { limit: 1 }).catch(() => []))).toEqual(
    [],
  );
  expect(JSON.stringify(await server.events())).not.toMatch(/guest@|unwanted@/);

  const browser = new Visitor(server);
  await browser.use(link.trim(), { password: PASSWORD });
  expect(await browser.claims(await browser.login())).toMatchObject({ email: at('guest'), roles: ['editor'] });
}, 120_000);
