import { once } from 'node:events';
import { createServer } from 'node:http';
import { ClientKeys } from './client-keys.js';

let requests, body, time, log, keys;
const server = createServer((_request, response) => response.end((requests++, body)));
const clientAt = (host, selfRegistered = false) => ({
  id: 'app',
  publicOnlyUrls: selfRegistered ? ['jwksUri'] : [],
  settings: { jwks: null, jwksUri: `http://${host}:${server.address().port}/` },
});

beforeAll(() => once(server.listen(0, '127.0.0.1'), 'listening'));
afterAll(() => server.close());
beforeEach(() => {
  [requests, body, time, log] = [0, '{"keys":[]}', 1e12, { warn: jest.fn() }];
  keys = new ClientKeys(log);
  jest.spyOn(Date, 'now').mockImplementation(() => time);
});
afterEach(() => jest.restoreAllMocks());

test('keys are fetched once for five minutes, and on demand no more often than every two seconds', async () => {
  const client = clientAt('127.0.0.1');
  const after = async (elapsed, renew) => {
    time += elapsed;
    await Promise.all([keys.of(client, renew), keys.of(client, renew)]);
    return requests;
  };
  expect([await after(0), await after(1999, true), await after(1, true), await after(299_999), await after(1)]).toEqual(
    [1, 1, 2, 2, 3],
  );
});

test.each(['<html>', '{}', 'null', JSON.stringify({ keys: Array(21).fill({}) })])(
  'a bad answer leaves the keys in use until they are too old (%#)',
  async (bad) => {
    const client = clientAt('127.0.0.1');
    const known = await keys.of(client);
    [body, time] = [bad, time + 10_000];
    expect(await keys.of(client, true)).toBe(known);
    time += 290_000;
    expect([await keys.of(client), await keys.of(client), requests]).toEqual([undefined, undefined, 3]);
  },
);

test.each(['127.0.0.1', 'localhost'])(
  "a self-registered client's keys are not fetched from %s, nor taken from the cache",
  async (host) => {
    expect(await keys.of(clientAt(host))).toBeDefined();
    expect([await keys.of(clientAt(host, true)), requests]).toEqual([undefined, 1]);
    expect(log.warn.mock.calls[0][0].cause).toContain('is not at a public address');
  },
);
