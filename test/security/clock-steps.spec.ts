import { decodeJwt } from 'jose';
import { Admin } from '../support/admin.js';
import { ADA, client, deployment, NUNO } from '../support/deployment.js';
import { eventually } from '../support/eventually.js';
import { Grantlog } from '../support/grantlog.js';
import { App, isActive } from '../support/oauth.js';
import { UserAgent } from '../support/user-agent.js';

const YEAR = 365 * 24 * 3600;
let server, spa;
let offset = 0;

function step(seconds) {
  offset += seconds;
  server.setClock(offset);
}

beforeAll(async () => {
  server = await Grantlog.prepare({
    config: deployment({ clients: [client('legacy-native', 'native', { grant_types: ['password'] })] }),
    env: {
      GRANTLOG_KEY_ROTATION_DAYS: '0',
    },
  });
  step(0);
  await server.start();
  spa = new App(server, 'spa');
});

/** Lets time pass, and has the server see it. */
async function pass(seconds) {
  step(seconds);
  await new App(server, 'billing').machineToken();
}

async function rotatedToken() {
  const { refresh_token } = await spa.signIn();
  expect((await spa.refresh(refresh_token)).status).toBe(200);
  return refresh_token;
}

const guess = (password) =>
  new App(server, 'legacy-native').post('/token', { grant_type: 'password', username: NUNO.email, password });

async function lockOut() {
  for (let i = 0; i < 10; i++) await guess('wrong');
  expect((await guess(NUNO.password)).status).toBe(429);
}

async function invitationVoidedAfter(seconds, email) {
  const parent = 'tenants/acme';
  const { link } = await (await Admin.as(server)).call('CreateInvitation', { parent, email });
  step(seconds);
  const admin = await Admin.as(server);
  await admin.call('DeleteUser', { name: (await admin.call('CreateUser', { parent, user: { email } })).name });
  step(-seconds);
  return (await new UserAgent(server).visit(link)).words;
}

describe('when the clock steps back', () => {
  test('a rotated refresh token and an expired code stay dead', async () => {
    const [token, code] = [await rotatedToken(), await spa.code()];
    await pass(61);
    step(-60);
    expect((await spa.refresh(token)).json.error_description).toContain('used before');
    expect((await spa.redeem(code)).json.error_description).toContain('expired');
  });

  test("sessions and tokens live on, and new tokens are dated by the system's clock", async () => {
    const browser = new UserAgent(server);
    const before = await spa.signIn({}, { browser });
    step(-3600);
    const after = await spa.signIn({ prompt: 'none' }, { browser });
    expect([await isActive(server, before.access_token), await isActive(server, after.access_token)]).toEqual([
      true,
      true,
    ]);
    for (const { iat, exp, auth_time } of [after.access_token, after.id_token].map(decodeJwt)) {
      expect(Math.max(iat, auth_time)).toBeLessThan(Date.now() / 1000 + offset + 2);
      expect(exp - iat).toBe(900);
    }
    await eventually(() => expect(server.stderr).toContain('has stepped back'));
  });

  test('a throttle holds, for no longer than its window', async () => {
    await lockOut();
    step(-3600);
    const { status, headers } = await guess(NUNO.password);
    expect(status).toBe(429);
    expect(Number(headers['retry-after'])).toBeLessThanOrEqual(300);
  });

  test('the time that had passed is remembered over a restart, though no event shows it', async () => {
    const token = await rotatedToken();
    step(3 * 3600);
    await server.stop();
    step(-3 * 3600);
    await server.start();
    expect((await spa.refresh(token)).json.error_description).toContain('used before');
  });

  test.each([60, YEAR])('by %d s, deleting a user still ends the invitation to their address', async (seconds) => {
    expect(await invitationVoidedAfter(-seconds, `invited-${seconds}@acme.example`)).toContain('no longer works');
  });
});

test('when a clock that was a year ahead is corrected, nothing of that time lasts the year', async () => {
  step(YEAR);
  const browser = new UserAgent(server);
  const { access_token } = await spa.signIn({}, { browser });
  const [token, code, form] = [
    await rotatedToken(),
    await spa.code(),
    await browser.visit(spa.authorization({ prompt: 'login' }).url),
  ];
  await lockOut();
  step(-YEAR);

  expect(await isActive(server, access_token)).toBe(false);
  expect((await guess(NUNO.password)).status).toBe(200);
  expect([(await spa.refresh(token)).status, (await spa.redeem(code)).status]).toEqual([400, 400]);
  expect((await browser.submit(form, ADA)).words).toContain('has expired');
  const { left } = await browser.visit(spa.authorization({ prompt: 'none' }).url);
  expect(left.searchParams.get('error')).toBe('login_required');
  expect(await isActive(server, (await spa.signIn()).access_token)).toBe(true);
});
