import { DEVICE_CODE } from '#domain/client/client-settings';
import { ADA, client, deployment, NUNO } from '../support/deployment.js';
import { eventually } from '../support/eventually.js';
import { Authenticator } from '../support/factors.js';
import { Grantlog } from '../support/grantlog.js';
import { App } from '../support/oauth.js';
import { startSmtp } from '../support/smtp.js';
import { whileDiskStalls } from '../support/stalled-disk.js';
import { UserAgent } from '../support/user-agent.js';

let smtp;
afterAll(() => smtp?.close());

test("a stall of the embedded log's disk signs nobody out and spends nothing, and theft is still caught", async () => {
  smtp = await startSmtp({ hideSTARTTLS: true });
  const authenticator = new Authenticator();
  const enrolled = { email: 'enrolled@acme.example', password: ADA.password };
  const server = await Grantlog.prepare({
    store: 'embedded',
    config: deployment({
      acme: { users: [ADA, NUNO, { ...enrolled, totp_secret: authenticator.secret }] },
      clients: [client('native-tv', 'native', { grant_types: [DEVICE_CODE] })],
    }),
    env: {
      GRANTLOG_SMTP_URL: smtp.url,
    },
  });
  server.setClock(0);
  await server.start();
  const [spa, tv] = [new App(server, 'spa'), new App(server, 'native-tv')];
  const [browser, forgetful, careful] = [1, 2, 3].map(() => new UserAgent(server));

  const signIn = async () => (await spa.signIn({ scope: 'offline_access' }, { browser })).refresh_token;
  const [held, stolen] = [await signIn(), await signIn()];
  const successor = (await spa.refresh(stolen)).json.refresh_token;
  server.setClock(11);
  const code = await spa.code({}, { browser });
  const { device_code, user_code } = (await tv.post('/device_authorization', {})).json;
  await browser.submit(await browser.submit(await browser.visit('device'), { user_code }), { decision: 'allow' });
  await forgetful.submit(await forgetful.visit('forgot-password'), { email: NUNO.email });
  const resetPage = await forgetful.visit((await smtp.next(NUNO.email)).link);
  const codePage = await careful.submit(await careful.visit(spa.authorization().url), enrolled);
  Authenticator.offset = 25_000;
  const otp = authenticator.code();
  const everything = async () => {
    const answers = await Promise.all([
      spa.refresh(held),
      spa.redeem(code),
      tv.post('/token', { grant_type: DEVICE_CODE, device_code }),
      forgetful.submit(resetPage, { password: 'seven quiet lanterns' }),
      careful.submit(codePage, { code: otp }),
    ]);
    return answers.map(({ status, left }) => (left?.searchParams.has('code') ? 'signed in' : status));
  };
  const before = (await server.events()).length;

  expect(await whileDiskStalls(server, everything)).toEqual([503, 503, 503, 503, 503]);
  await eventually(async () =>
    expect((await server.events()).slice(before).map(({ type }) => type)).toEqual(
      expect.arrayContaining([
        ...['RefreshTokenRotated', 'CodeRedeemed', 'TokensIssued', 'LinkUsed', 'FactorAccepted'],
        ...['TokensUndelivered', 'LinkRefunded', 'FactorRefunded'],
      ]),
    ),
  );
  server.setClock(25);
  expect(await everything()).toEqual([200, 200, 200, 200, 'signed in']);

  await server.stop();
  server.setClock(40);
  await server.start();
  const causes = async (...answers) => (await Promise.all(answers)).map(({ json }) => json.error_description);
  expect(await causes(spa.refresh(held), spa.refresh(stolen), spa.redeem(code))).toEqual([
    'the refresh token has been used before',
    'the refresh token has been used before',
    'the code has been used before',
  ]);
  expect(await causes(spa.refresh(successor))).toEqual(['the grant has been revoked']);
}, 60_000);
