import fc from 'fast-check';
import { setStage } from '../frozen/stage.js';
import { send } from '../support/http.js';
import { HTTP_TABLE, NO_TENANT } from '../tenants/http-table.js';
import { edit, edited, graft, grafted, junk, pick, place, runs } from './support/mutations.js';
import { expectReady, nextSource, smallServer } from './support/server.js';
import { type Request, signedRequests, validRequests } from './support/valid-requests.js';

let server, stage, valid;

beforeAll(async () => {
  server = await smallServer({ env: { GRANTLOG_ISSUER: 'http://localhost:{port}' } });
  stage = await setStage(server);
  valid = await validRequests(stage);
});
afterEach(() => expectReady(server));

/** Leaves "%" alone, so that a broken escape arrives broken. */
const escape = (text) =>
  String(text).replace(/[^\w%.~-]/gu, (char) => Buffer.from(char).toString('hex').replace(/../g, '%$&'));
const pairs = (fields = {}, separator = '&') =>
  Object.entries(fields)
    .flatMap(([name, values]) => [values].flat().map((value) => `${name}=${escape(value)}`))
    .join(separator);
/** As bytes, but for those that Node's client will not send. */
const headerText = (text) =>
  Buffer.from(text)
    .toString('latin1')
    .replace(/[^\t -~\x80-\xff]/g, escape);

function usualHeaders({ form, json, cookies }: Request) {
  const type = form ? 'application/x-www-form-urlencoded' : json === undefined ? 'text/plain' : 'application/json';
  const { host, origin } = new URL(server.issuer);
  return {
    host,
    origin,
    accept: cookies ? 'text/html' : '*/*',
    'user-agent': 'Firefox/1 (Windows)',
    'content-type': type,
  };
}

function deliver(request: Request & { body?: Buffer }) {
  const { method, path, query, form, json, cookies } = request;
  const headers = Object.entries({ ...usualHeaders(request), cookie: pairs(cookies, '; '), ...request.headers });
  return send(`${server.origin}/${path.slice(1).split('/').map(escape).join('/')}?${pairs(query)}`, {
    method,
    body: request.body ?? (form ? pairs(form) : JSON.stringify(json)),
    headers: Object.fromEntries(headers.map(([name, value]) => [name, headerText(String(value))])),
    from: nextSource(),
  });
}

const mutation = fc.record({ slot: place, repeat: fc.nat(9), edit, graft });

function mutated(request: Request, change): Request {
  const copy = { ...JSON.parse(JSON.stringify(request)), headers: { ...usualHeaders(request), ...request.headers } };
  if (request.json && change.slot % 4 > 0) return { ...copy, json: grafted(request.json, change.graft) };
  const own = ['query', 'form', 'cookies', 'headers'].flatMap((part) =>
    Object.keys(request[part] ?? {}).map((name) => [copy[part], name]),
  );
  const common = [[copy, 'path'], ...Object.keys(usualHeaders(request)).map((name) => [copy.headers, name])];
  const [holder, name] = pick([...own, ...own, ...own, ...common], change.slot);
  const value = edited(holder[name], change.edit);
  holder[name] = change.repeat === 9 && holder !== copy ? [holder[name], value] : value;
  return copy;
}

let samples = 0;
/** The statuses that the test has seen so far. */
let statuses: Set<number>;
beforeEach(() => void (statuses = new Set()));

/** Collects every failure, with the cause that the server logged. */
async function failuresOf(arbitrary, count: number, build) {
  const failures = [];
  const { seed, numRuns } = runs(count);
  for (const input of fc.sample(arbitrary, { seed: seed * 1000 + samples++, numRuns })) {
    const request = await build(input);
    const { status, headers } = await deliver(request);
    statuses.add(status);
    if (status < 500) continue;
    const logged = server.stderr.split('\n').find((line) => line.includes(headers['x-request-id']));
    failures.push({
      status,
      input: JSON.stringify(input).slice(0, 300),
      path: request.path,
      logged: logged?.slice(0, 700),
    });
  }
  return failures;
}

test('a valid request with one part changed is never a server error', async () => {
  const failures = [];
  for (const [kind, make] of Object.entries(valid)) {
    // Unchanged it must be good, or its mutations would all stop at the same early check.
    const { status, text } = await deliver(await make());
    if (status >= 400 && !text.includes('authorization_pending'))
      failures.push({ kind, status, text: text.slice(-400) });
    failures.push(...(await failuresOf(mutation, 10, async (change) => mutated(await make(), change))));
  }
  expect(failures).toEqual([]);
}, 300_000);

test('a well-signed proof or assertion with any claim or header changed is never a server error', async () => {
  for (const make of Object.values(signedRequests(stage))) {
    expect((await deliver(await make((same) => same))).status).toBe(200);
    expect(await failuresOf(graft, 80, (change) => make((jwt) => grafted(jwt, change)))).toEqual([]);
  }
});

test('junk at any route is never a server error, signed in or not', async () => {
  const paths = [...new Set([...HTTP_TABLE.flatMap((row) => row.paths), ...NO_TENANT])];
  const names = fc.constantFrom(
    'ticket',
    'token',
    'code',
    'state',
    'client_id',
    'tenant_name',
    'tenant_domain',
    'host',
    'user_code',
    'id',
    'email',
  );
  const fields = fc.dictionary(names, junk, { maxKeys: 4 });
  const headerNames = fc.constantFrom(
    'authorization',
    'dpop',
    'cookie',
    'host',
    'origin',
    'content-type',
    'x-forwarded-for',
    'access-control-request-method',
    'sec-fetch-site',
  );
  const request = fc.record({
    method: fc.noBias(fc.constantFrom('GET', 'GET', 'GET', 'POST', 'POST', 'POST', 'PUT', 'OPTIONS')),
    id: junk,
    query: fields,
    form: fields,
    bytes: fc.option(fc.uint8Array(), { freq: 2 }),
    headers: fc.dictionary(headerNames, junk, { maxKeys: 1 }),
    signedIn: fc.boolean(),
  });
  const {
    cookies,
    form: { csrf },
  } = valid['POST /account/revoke']();
  let turn = 0;
  const build = ({ id, bytes, signedIn, form, ...rest }) => ({
    ...rest,
    path: `/${pick(paths, turn++).replace(/:\w+/g, () => id)}`,
    cookies: signedIn ? cookies : undefined,
    ...(rest.method.startsWith('P') && { form: { csrf, ...form }, body: bytes ? Buffer.from(bytes) : undefined }),
  });
  expect(await failuresOf(request, paths.length * 12, build)).toEqual([]);
  expect([...statuses]).toEqual(expect.arrayContaining([200, 303, 400, 401, 404]));
}, 120_000);
