import { randomUUID } from 'node:crypto';
import { Admin } from '../support/admin.js';
import { describeWithEventStore } from '../support/eventstore.js';
import { Grantlog } from '../support/grantlog.js';
import { App } from '../support/oauth.js';
import { ACME, caller, file, names, PASSWORD } from './testing/requests.js';

describeWithEventStore('the admin API on two nodes', (store) => {
  let one: Admin;
  let two: Admin;

  beforeAll(async () => {
    const server = await Grantlog.start({ store });
    one = await Admin.as(server);
    two = one.on(await (await server.sibling({ store })).start());
  }, 120_000);

  test('a client or user made on one node can be used and listed on the other at once', async () => {
    for (let i = 0; i < 5; i++) {
      const { clientSecret } = await one.call('CreateClient', { clientId: `c${i}`, client: { type: 'm2m' } });
      const [, { clients }] = await Promise.all([
        new App(two.server, `c${i}`, clientSecret).machineToken(),
        two.call('ListClients'),
      ]);
      expect(names(clients)).toContain(`clients/c${i}`);

      const user = { email: `u${i}@acme.example`, password: PASSWORD };
      const { name } = await two.call('CreateUser', { parent: ACME, user, password: PASSWORD });
      const [, { users }] = await Promise.all([
        new App(one.server, 'web').signIn({}, { user }),
        one.call('ListUsers', { parent: ACME }),
      ]);
      expect(names(users)).toContain(name);
    }
  });

  test.each([
    ['CreateClient', { clientId: 'both', client: { type: 'm2m' } }],
    ['CreateUser', { parent: ACME, user: { email: 'both@acme.example' } }],
    ['RotateClientSecret', { name: 'clients/billing' }],
    ['RotateSigningKeys', {}],
  ])('%s sent to both nodes at once has one result', async (rpc, fields) => {
    const request = { ...fields, requestId: randomUUID() };
    const [first, second] = await Promise.all([one.call(rpc, request), two.call(rpc, request)]);
    expect(second).toEqual(first);
  });

  test('a page token from one node works on the other', async () => {
    const { nextPageToken: pageToken } = await one.call('ListClients', { pageSize: 1 });
    expect(names((await two.call('ListClients', { pageSize: 1, pageToken })).clients)).toEqual(['clients/billing']);
  });

  test('two administrators that disable themselves at once, on different nodes, leave one', async () => {
    await one.call('ApplyDeployment', file({ clients: [caller('other', { roles: ['grantlog:admin'] })] }));
    const ids = ['admin', 'other'];
    for (let round = 0; round < 5; round++) {
      const callers = [await Admin.as(one.server, 'admin'), await Admin.as(two.server, 'other')];
      const statuses = await Promise.all(
        callers.map((each, i) => each.status('DisableClient', { name: `clients/${ids[i]}` })),
      );
      expect([...statuses].sort()).toEqual(['FAILED_PRECONDITION', 'OK']);
      const gone = statuses.indexOf('OK');
      await callers[1 - gone].call('EnableClient', { name: `clients/${ids[gone]}` });
    }
  });
});
