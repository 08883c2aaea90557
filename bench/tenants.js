// Shows whether the number of tenants slows requests: one server has 2, another has many, and both are sent the same
// requests in turn. Run it after a build: node bench/tenants.js [tenants] [rounds]
import { randomBytes } from 'node:crypto';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { Client, credentials, Metadata } from '@grpc/grpc-js';
import { loadProtos, servicesOf } from '#admin-grpc/rpc/protos';
import { serve } from './big-log.js';

const [TENANTS = 10_000, ROUNDS = 500] = process.argv.slice(2).map(Number);
const WARM_UP = 50;
const SECRET = randomBytes(32).toString('base64url');
const REDIRECT_URI = 'https://app.example/callback';
const RPCS = Object.assign({}, ...servicesOf(loadProtos()).values());

function deployment(count) {
  const ids = Array.from({ length: count }, (_, i) => `t${i}`);
  const machine = { type: 'm2m', client_secret: SECRET };
  return {
    tenants: ids.map((id) => ({ id, domains: [`${id}.example`], users: [{ email: 'kim@mail.example' }] })),
    clients: [
      { client_id: 'admin', ...machine, scope: 'grantlog:admin', roles: ['grantlog:admin'] },
      { client_id: 'spa', type: 'spa', redirect_uris: [REDIRECT_URI] },
      ...ids.map((id) => ({ client_id: `${id}.job`, ...machine, tenant: id })),
    ],
  };
}

async function start(folder, count) {
  const env = { GRANTLOG_DATA_DIR: join(folder, String(count)), GRANTLOG_CONFIG: join(folder, `${count}.json`) };
  writeFileSync(env.GRANTLOG_CONFIG, JSON.stringify(deployment(count)));
  const server = await serve({ env, admin: { id: 'admin', secret: SECRET } });
  const channel = new Client(server.env.GRANTLOG_ADMIN_ADDRESS, credentials.createInsecure());
  const metadata = new Metadata();

  async function http(path, options) {
    const response = await fetch(server.env.GRANTLOG_ISSUER + path, options);
    const text = await response.text();
    if (!response.ok) throw new Error(`${path}: status ${response.status}: ${text}`);
    return text;
  }
  function token(client_id) {
    const body = new URLSearchParams({ grant_type: 'client_credentials', client_id, client_secret: SECRET });
    return http('/token', { method: 'POST', body });
  }
  function rpc(name, request) {
    const { path, requestSerialize, responseDeserialize } = RPCS[name];
    return promisify(channel.makeUnaryRequest).call(
      channel,
      path,
      requestSerialize,
      responseDeserialize,
      request,
      metadata,
    );
  }
  async function signIn() {
    metadata.set('authorization', `Bearer ${JSON.parse(await token('admin')).access_token}`);
  }
  function stop() {
    channel.close();
    return server.stop();
  }
  return { count, http, token, rpc, signIn, stop };
}

async function loginPage({ http }, tenant_name) {
  const pkce = { code_challenge: 'A'.repeat(43), code_challenge_method: 'S256' };
  const query = { client_id: 'spa', response_type: 'code', scope: 'openid', redirect_uri: REDIRECT_URI, tenant_name };
  const page = await http(`/authorize?${new URLSearchParams({ ...query, ...pkce })}`);
  if (!page.includes('type="password"')) throw new Error('That was not the login page.');
}

const REQUESTS = {
  "a tenant's machine token": ({ token }, id) => token(`${id}.job`),
  "a tenant's login page": loginPage,
  GetTenant: ({ rpc }, id) => rpc('GetTenant', { name: `tenants/${id}` }),
  'ListTenants, a page of 2': ({ rpc }) => rpc('ListTenants', { pageSize: 2 }),
  'GetUser, by address': ({ rpc }, id) => rpc('GetUser', { name: `tenants/${id}/users/kim@mail.example` }),
  'ListClients of a tenant': ({ rpc }, id) => rpc('ListClients', { tenant: `tenants/${id}` }),
  CreateRole: ({ rpc }, id, round) => rpc('CreateRole', { parent: `tenants/${id}`, roleId: `r${round}` }),
};

const median = (times) => times.toSorted((a, b) => a - b)[times.length >> 1];

async function compare(servers, request) {
  const times = servers.map(() => []);
  for (const server of servers) await server.signIn();
  for (let round = 0; round < WARM_UP + ROUNDS; round++) {
    for (const i of round % 2 ? [0, 1] : [1, 0]) {
      // A prime stride spreads the requests over all tenants, so that no cache flatters the large server.
      const id = `t${(round * 7919) % servers[i].count}`;
      const started = performance.now();
      await request(servers[i], id, round);
      if (round >= WARM_UP) times[i].push(performance.now() - started);
    }
  }
  const [few, many] = times.map(median);
  return {
    '2 tenants, ms': +few.toFixed(2),
    [`${TENANTS} tenants, ms`]: +many.toFixed(2),
    ratio: +(many / few).toFixed(2),
  };
}

const folder = mkdtempSync(join(tmpdir(), 'grantlog-bench-'));
const servers = [];
try {
  for (const count of [2, TENANTS]) servers.push(await start(folder, count));
  const rows = {};
  for (const [name, request] of Object.entries(REQUESTS)) rows[name] = await compare(servers, request);
  console.table(rows);
} finally {
  for (const server of servers) await server.stop();
  rmSync(folder, { recursive: true });
}
