import { StoreUnavailable } from '#event-log';
import { Outbox } from './outbox.js';
import { tlsDefaults } from './smtp.js';

test('a full queue refuses more, and has room again once it has drained', async () => {
  const outbox = new Outbox({ smtpUrl: 'smtp://127.0.0.1' }, {});
  let written = 0;
  const post = () => outbox.post({ requestId: 'r' }, async () => void written++);
  for (let i = 0; i < 1000; i++) post();
  expect(post).toThrow(StoreUnavailable);
  expect(written).toBe(0);
  await outbox.close();
  expect(written).toBe(1000);
  expect(() => outbox.requireRoom()).not.toThrow();
});

test.each([
  ['smtp://user:secret@mail.example', { requireTLS: true }],
  ['smtp://mail.example', { requireTLS: false }],
  ['smtp://localhost:25', { tls: { rejectUnauthorized: false } }],
])('%s has the TLS settings %j', (url, settings) => {
  expect(tlsDefaults(url)).toEqual(settings);
});
