import { once } from 'node:events';
import { Admin } from '../support/admin.js';
import { describeWithEventStore } from '../support/eventstore.js';
import { Grantlog } from '../support/grantlog.js';
import { App } from '../support/oauth.js';
import { jtiOf } from './scene.js';

describeWithEventStore('on two nodes', (store) => {
  test('one node tells at once what the other did, and goes on from its position and its page', async () => {
    const first = await Grantlog.start({ store });
    const second = await (await first.sibling({ store })).start();
    const [admin, billing] = [await Admin.as(first), new App(first, 'billing')];
    const tokens = [await billing.machineToken(), await billing.machineToken()];
    const filter = { client: 'billing', types: ['MachineTokenIssued'] };
    const { events, nextPageToken: pageToken } = await admin.call('SearchEvents', { filter, pageSize: 1 });
    await billing.revoke(tokens[0]);

    const other = admin.on(second);
    expect((await other.call('GetTokenAsOf', { token: tokens[0] })).verdict.ending).toBe('token_revoked');
    expect((await other.call('SearchEvents', { filter, pageToken })).events).toMatchObject([{ jti: jtiOf(tokens[1]) }]);
    const stream = other.stream('FollowEvents', { filter, after: events[0].position }).on('error', () => undefined);
    const followed = [];
    stream.on('data', (message) => followed.push(...message.events));
    while (followed.length === 0) await once(stream, 'data');
    stream.cancel();
    expect(followed).toMatchObject([{ jti: jtiOf(tokens[1]) }]);
  });
});
