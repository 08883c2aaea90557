import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { Admin } from '../support/admin.js';
import { Cli } from '../support/cli.js';
import { describeWithEventStore } from '../support/eventstore.js';
import { Grantlog } from '../support/grantlog.js';
import { App } from '../support/oauth.js';
import { cliOn, statusOf } from './support/nodes.js';

describeWithEventStore('each app in a process of its own, on one data folder', (store) => {
  let http: Grantlog;
  let grpc: Grantlog;
  beforeAll(async () => {
    http = await Grantlog.start({ store, args: ['--only', 'auth-api'] });
    grpc = await http.sibling({ args: ['--only', 'admin-grpc'], env: { GRANTLOG_DATA_DIR: http.dataDir } });
    await grpc.start();
  });

  test('each opens only its own port, and they are one deployment', async () => {
    const admin = await Admin.as(http);
    expect([await admin.status('RebuildProjections'), await statusOf(grpc, '/healthz')]).toEqual([
      'UNAVAILABLE',
      undefined,
    ]);

    expect(await admin.on(grpc).status('RebuildProjections')).toBe('OK');
    await new App(http, 'admin').revoke(admin.token);
    expect(await admin.on(grpc).status('RebuildProjections')).toBe('UNAUTHENTICATED');
  });

  test('a rebuild says that it cannot reach a running auth-api, and covers both once they are stopped', async () => {
    const running = Cli.of(http).with({ GRANTLOG_ADMIN_ADDRESS: grpc.grpcAddress, GRANTLOG_DATA_DIR: http.dataDir });
    expect(await running.fails('projections', 'rebuild')).toContain('has no admin API. Stop it');

    await Promise.all([http.stop(), grpc.stop()]);
    const { read_models } = await cliOn(http).json('projections', 'rebuild');
    expect(read_models.filter(({ name }) => name === 'live').map(({ folder }) => folder)).toEqual([
      join(http.dataDir, 'auth-api'),
      join(http.dataDir, 'admin-grpc'),
    ]);
    expect(existsSync(join(http.dataDir, 'read-models'))).toBe(false);
  });
});
