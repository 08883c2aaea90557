import { Admin } from '../support/admin.js';
import { eventually } from '../support/eventually.js';
import { Grantlog } from '../support/grantlog.js';
import { send } from '../support/http.js';
import { App } from '../support/oauth.js';
import { freePort } from '../support/ports.js';

let server, port, refused;

beforeAll(async () => {
  port = await freePort();
  server = await Grantlog.start({ env: { GRANTLOG_METRICS_PORT: String(port) } });
  const admin = await Admin.as(server);
  await admin.call('GetTenant', { name: 'tenants/acme' });
  await admin.status('GetTenant', { name: 'tenants/none' });
  refused = await new App(server, 'billing', 'a wrong secret').post('/token', { grant_type: 'client_credentials' });
  await send(`${server.url}/chosen-by-the-caller?access_token=a-token`);
});

test('metrics count requests, refusals and appends, and show the lag', async () => {
  await eventually(async () => {
    const { text } = await send(`http://127.0.0.1:${port}/metrics`);
    expect(text.split('\n')).toEqual(
      expect.arrayContaining([
        'grantlog_requests_total{app="auth-api",route="/token",status="200"} 1',
        'grantlog_requests_total{app="auth-api",route="/token",status="401"} 1',
        'grantlog_request_seconds_count{app="auth-api",route="/token"} 2',
        'grantlog_refusals_total{app="auth-api",route="/token",code="invalid_client"} 1',
        'grantlog_requests_total{app="admin-grpc",route="GetTenant",status="OK"} 1',
        'grantlog_refusals_total{app="admin-grpc",route="GetTenant",code="NOT_FOUND"} 1',
        'grantlog_projection_lag_seconds{model="live"} 0',
        'grantlog_projection_lag_seconds{model="audit"} 0',
        expect.stringMatching(/^grantlog_append_seconds_count\{result="ok"\} [1-9]/),
      ]),
    );
    expect(text).not.toContain('chosen-by-the-caller');
  });
});

test('metrics are not on the public port', async () => {
  expect((await send(`${server.url}/metrics`)).status).toBe(404);
});

test('the log is JSON lines, and a refusal in it has the id that the caller was given', async () => {
  await server.stop();
  const lines = server.stderr
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect(lines).toContainEqual(
    expect.objectContaining({ requestId: refused.headers['x-request-id'], route: '/token', code: 'invalid_client' }),
  );
  expect(lines).toContainEqual(
    expect.objectContaining({ requestId: expect.any(String), rpc: 'GetTenant', code: 'NOT_FOUND' }),
  );
  expect(server.stderr).not.toMatch(/a wrong secret|a-token/);
});
