import { Admin } from '../support/admin.js';
import { Cli } from '../support/cli.js';
import { describeWithOwnEventStore, type EventStoreNode, startEventStore } from '../support/eventstore.js';
import { Grantlog } from '../support/grantlog.js';
import { App, isActive, userinfo } from '../support/oauth.js';
import { createUser, exportAndVerify, filesWithKey, sealsOf, wrappedKeyOf } from './helpers.js';

describeWithOwnEventStore('seals and erasure on two nodes of one EventStoreDB', () => {
  let database: EventStoreNode, first: Grantlog, second: Grantlog;
  let erased, key: string, seal: string;

  beforeAll(async () => {
    database = await startEventStore({ scavengeable: true });
    first = await Grantlog.start({ store: database.url });
    second = await (await first.sibling()).start();
  }, 180_000);
  afterAll(() => database?.stop());

  test('nodes that issue tokens and seal at the same time make one chain', async () => {
    await Promise.all(
      [first, second].map(async (node) => {
        const admin = await Admin.as(node);
        for (let round = 0; round < 15; round++) {
          await new App(node, 'billing').machineToken();
          await admin.call('GetSeal');
        }
      }),
    );
    expect(await exportAndVerify(second)).toMatchObject({ ok: true, events: (await first.events()).length });
  });

  test('the other node follows an erasure at once, although it held the key', async () => {
    erased = await createUser(await Admin.as(first), 'erin@acme.example');
    key = await wrappedKeyOf(first, erased.id);
    const { access_token } = await new App(second, 'web').signIn({ scope: 'openid email' }, { user: erased.login });
    expect((await userinfo(second, access_token)).json.email).toBe(erased.email);
    const other = await Admin.as(second);
    seal = (await other.call('GetSeal')).seal.token;

    await Cli.of(first).ok('user', 'erase', erased.email, '--tenant', 'acme');
    expect(await isActive(second, access_token)).toBe(false);
    expect(await other.status('ExportUser', { name: erased.name })).toBe('NOT_FOUND');
    for (const node of [first, second]) expect(filesWithKey(node.folder, key)).toEqual([]);
  });

  test('before a scavenge, no rebuild, new node, export or copy brings the key back', async () => {
    expect(filesWithKey(database.dbDir, key)).not.toEqual([]);
    await Cli.of(first).ok('projections', 'rebuild');
    await second.stop();
    second = await (await first.sibling()).start();
    expect(await (await Admin.as(second)).status('ExportUser', { name: erased.name })).toBe('NOT_FOUND');
    expect(await exportAndVerify(second, '--seal', seal)).toMatchObject({ ok: true });
    await Promise.all([first.stop(), second.stop()]);

    const env = { GRANTLOG_MASTER_KEY: first.env.GRANTLOG_MASTER_KEY };
    const copy = await Grantlog.prepare({ store: 'embedded', config: null, env });
    await new Cli({ ...first.env, GRANTLOG_DATA_DIR: copy.dataDir }).ok('store', 'copy', '--to', 'embedded');
    await copy.start();
    expect((await sealsOf(copy)).map(({ id }) => id)).toEqual((await sealsOf(first)).map(({ id }) => id));
    expect(await exportAndVerify(copy, '--seal', seal)).toMatchObject({ ok: true });
    await copy.stop();
    for (const node of [first, second, copy]) expect(filesWithKey(node.folder, key)).toEqual([]);
  }, 120_000);

  test("after a scavenge the key is gone from the database's files, and the seals still verify", async () => {
    await database.scavenge();
    expect(filesWithKey(database.dbDir, key)).toEqual([]);
    await first.start();
    expect(await exportAndVerify(first, '--seal', seal)).toMatchObject({ ok: true });
  }, 120_000);
});
