/** @needs openssl */
import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { StreamTombstoned } from '#event-log';
import { read } from '../recipes/support/manual.js';
import { Cli } from '../support/cli.js';
import { ADA, client, deployment } from '../support/deployment.js';
import { describeWithOwnEventStore, type EventStoreNode, startEventStore } from '../support/eventstore.js';
import { Grantlog } from '../support/grantlog.js';
import { App, userinfo } from '../support/oauth.js';
import { twoNodes } from './support/nodes.js';

describeWithOwnEventStore('Grantlog on an EventStoreDB with TLS and accounts', () => {
  let database: EventStoreNode;
  const urlWith = (password) => database.url.replace(/\/\/.*@/, `//grantlog:${encodeURIComponent(password)}@`);

  beforeAll(async () => {
    database = await startEventStore({ tls: true });
    const requests = [...read('docs/operations.md').matchAll(/^post (\S+) '([^']+)'$/gm)];
    expect(requests).toHaveLength(3);
    for (const [, path, body] of requests) {
      const json = JSON.parse(body.replace('PASSWORD', 'hunter2@/'));
      const headers = { 'ES-EventType': 'settings', 'ES-EventId': randomUUID() };
      expect((await database.request('POST', path, json, headers)).status).toBe(201);
    }
  }, 120_000);
  afterAll(() => database?.stop());

  test('an account with the documented rights can serve, erase and archive, and the output is JSON with no password', async () => {
    const config = deployment({ clients: [client('brief', 'm2m', { access_token_lifetime: 1 })] });
    const [a, b] = await twoNodes(urlWith('hunter2@/'), { config });
    await new App(b, 'brief').machineToken();
    const tokens = await new App(a, 'web').signIn({ scope: 'openid email' });
    const { sub, email } = (await userinfo(b, tokens.access_token)).json;
    expect(email).toBe(ADA.email);

    // Archiving reads and writes the metadata of the expired token's stream.
    await sleep(1100);
    const archived = await Cli.of(a).json('store', 'archive', '--before', 'now', '--to', join(a.folder, 'archive'));
    expect(archived).toMatchObject({ events: 1 });

    await a.withLog(async (log) => {
      await log.tombstone(`userkey-${sub}`);
      await expect(log.readStream(`userkey-${sub}`, { limit: 1 })).rejects.toThrow(StreamTombstoned);
    });

    expect(a.stderr.split('\n').filter((line) => line && !line.startsWith('{'))).toEqual([]);
    expect(a.stderr).not.toContain('hunter2');
  });

  test('a wrong password stops start-up with one line', async () => {
    expect(await (await Grantlog.prepare({ store: urlWith('wrong') })).failedStart()).toEqual({
      code: 1,
      message: "EventStoreDB refused the connection string's user name or password",
    });
  });

  test('a certificate that does not name the address is refused', async () => {
    const other = await startEventStore({ tls: true, names: 'DNS:localhost,IP:127.0.0.2' });
    try {
      const { code, message } = await (await Grantlog.prepare({ store: other.url })).failedStart();
      expect([code, message]).toEqual([1, expect.stringMatching(/is not trusted.*127\.0\.0\.1 is not in the cert/)]);
    } finally {
      await other.stop();
    }
  }, 120_000);
});
