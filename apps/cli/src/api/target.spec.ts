import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { findTarget } from './target.js';

const folder = mkdtempSync(join(tmpdir(), 'grantlog-'));
const SAVED = { issuer: 'http://127.0.0.1:1', address: '127.0.0.1:2', clientId: 'saved', clientSecret: 'hidden' };

const target = (variables) =>
  findTarget({
    GRANTLOG_DATA_DIR: folder,
    ...Object.fromEntries(Object.entries(variables).map(([name, value]) => [`GRANTLOG_${name}`, value])),
  });

beforeEach(() => writeFileSync(join(folder, 'admin.json'), JSON.stringify(SAVED)));
afterAll(() => rmSync(folder, { recursive: true }));

test.each([
  ['127.0.0.1:7', undefined, '127.0.0.1:7', false],
  ['localhost\r', undefined, 'localhost:50051', false],
  ['[::1]:7', undefined, '[::1]:7', false],
  ['127.0.0.1:7', 'on', '127.0.0.1:7', true],
  ['admin.example:443', undefined, 'admin.example:443', true],
  ['127.0.0.1.example:7', undefined, '127.0.0.1.example:7', true],
  ['192.0.2.1:7', undefined, '192.0.2.1:7', true],
  ['192.0.2.1:7', 'off', '192.0.2.1:7', false],
])('the address %j with TLS %s is %s, and TLS is %s', (ADMIN_ADDRESS, ADMIN_TLS, address, tls) => {
  expect(target({ ADMIN_ADDRESS, ADMIN_TLS, CLIENT_ID: 'a' })).toMatchObject({ address, tls });
});

test('the saved secret goes only to the saved address and issuer', () => {
  expect(target({ ISSUER: 'https://other.example' })).toMatchObject({
    address: '127.0.0.1:2',
    issuer: 'http://127.0.0.1:1',
    caller: { clientId: 'saved', savedSecret: 'hidden' },
  });
  expect(() => target({ ADMIN_ADDRESS: 'other.example:2' })).toThrow('No credentials');
});

test('given credentials go to no address that a file names', () => {
  expect(target({ CLIENT_ID: 'a', CLIENT_SECRET: 'b' })).toMatchObject({
    address: '127.0.0.1:50051',
    issuer: undefined,
  });
});

test.each([
  [{ CLIENT_SECRET: 'b' }, 'GRANTLOG_CLIENT_SECRET is set and GRANTLOG_CLIENT_ID is not'],
  [{ ADMIN_ADDRESS: 'https://admin.example' }, 'GRANTLOG_ADMIN_ADDRESS must be a host and a port with no scheme'],
  [{ ADMIN_ADDRESS: 'localhost:99999' }, 'GRANTLOG_ADMIN_ADDRESS must be a host and a port'],
  [{ CLIENT_ID: 'a', ISSUER: 'http://login.example' }, 'GRANTLOG_ISSUER must use https'],
  [{ ADMIN_TLS: 'maybe' }, 'GRANTLOG_ADMIN_TLS must be on or off'],
  [{ ADMIN_CA: join(folder, 'absent.pem') }, 'GRANTLOG_ADMIN_CA names a file that cannot be read'],
  [{ ADMIN_CA: join(folder, 'admin.json') }, 'has no PEM certificate'],
  [{ ADMIN_TOKEN: 'Bearer abc' }, 'GRANTLOG_ADMIN_TOKEN must be an access token alone'],
])('%j is refused', (variables, message) => {
  expect(() => target(variables)).toThrow(message);
});

test('a damaged saved file is named, and not quoted', () => {
  writeFileSync(join(folder, 'admin.json'), '{"clientSecret": hidden');
  expect(() => target({})).toThrow(/^Cannot use \S+admin\.json: it is damaged\. Set GRANTLOG_CLIENT_ID[A-Za-z_ .]+$/);
});
