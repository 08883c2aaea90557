import fc from 'fast-check';
import { isRegisteredUri, redirectUriProblem } from './redirect-uri.js';

const BUILDS = 'https://preview.example/builds/*/callback';
const allows = (entry, uri, rules = {}) => isRegisteredUri([entry], uri, { wildcards: true, ...rules });

describe('registering', () => {
  test.each([
    ['https://app.example/cb?a=b', 'spa'],
    ['http://127.0.0.1:5555/cb', 'native'],
    ['com.example.app:/cb', 'native'],
    ['https://{tenant_domain}.app.example/cb', 'backend'],
    [BUILDS, 'spa'],
  ])('%s is fine for a %s client', (uri, type) => {
    expect(redirectUriProblem(uri, type, true)).toBeUndefined();
  });

  test.each([
    ['https://app.example/cb#done', 'has a fragment; remove "#done"'],
    ['https://app.example/é', 'outside ASCII'],
    ['https://app.example\\cb', 'backslash'],
    ['/cb', 'is not an absolute URI'],
    ['https:app.example/cb', 'is not an absolute URI'],
    ['https://me@app.example/cb', 'user name'],
    ['http://app.example/cb', 'must use https'],
    ['JavaScript:alert(1)', 'may not use the scheme javascript:'],
    ['https://*.app.example/cb', 'in its path only'],
    ['https://app.example*', 'in its path only'],
    ['https://app.example/cb?next=*', 'in its path only'],
    ['https://app.example:*/cb', 'is not an absolute URI'],
    ['http*://app.example/cb', 'is not an absolute URI'],
  ])('%s is refused', (uri, words) => {
    expect(redirectUriProblem(uri, 'native', true)).toContain(words);
  });

  test('a wildcard needs the opt-in, and a private scheme a native client', () => {
    expect(redirectUriProblem(BUILDS, 'spa', false)).toContain('set wildcard_redirects');
    expect(redirectUriProblem('com.example.app:/cb', 'spa', false)).toContain('only a native client');
  });
});

describe('matching', () => {
  test.each([
    ['https://app.example/cb', 'https://app.example/cb', true],
    ['https://app.example/cb', 'https://app.example/cb/', false],
    ['https://app.example/cb', 'https://APP.example/cb', false],
    ['https://app.example/cb', 'https://app.example:443/cb', false],
    ['https://app.example/cb', 'https://app.example/x/../cb', false],
    ['http://127.0.0.1:5555/cb', 'http://127.0.0.1:48599/cb', true],
    ['http://[::1]/cb', 'http://[::1]:48599/cb', true],
    ['http://127.0.0.1/cb', 'http://localhost:1/cb', false],
    ['http://127.0.0.1/cb', 'http://127.0.0.1:1@other.example/cb', false],
    ['http://127.0.0.1/cb', 'http://127.0.0.1:99999/cb', false],
    ['http://127.0.0.1/*', 'http://127.0.0.1:48599/cb', true],
    ['com.example.app:/*', 'com.example.app:/cb', true],
    ['com.example.app:/**', 'com.example.app://other/cb', false],
    ['https://app.example/**', 'https://app.example//other.example', false],
  ])('%s allows %s: %s', (entry, uri, allowed) => {
    expect(allows(entry, uri)).toBe(allowed);
  });

  test('a wildcard is matched after normalisation, and only where the client is opted in', () => {
    expect(allows(BUILDS, 'https://preview.example/builds/1/../2/callback')).toBe(true);
    expect(allows(BUILDS, 'https://preview.example/builds/2/callback', { wildcards: false })).toBe(false);
  });

  test.each([
    'http://preview.example/builds/1/callback',
    'https://preview.example:8443/builds/1/callback',
    'https://preview.example.other.example/builds/1/callback',
    'https://me@preview.example/builds/1/callback',
    'https:preview.example/builds/1/callback',
    'https://preview.example/builds/1/callback?next=x',
    'https://preview.example/builds/1/callback#x',
    ...['', '..', '%2e%2E', '%252e%252e', '..;', 'a%2Fb', 'a%5cb', 'a\\b', '.%09.', 'a b', 'x'.repeat(2000)].map(
      (segment) => `https://preview.example/builds/${segment}/callback`,
    ),
  ])('a wildcard does not allow case %#', (uri) => {
    expect(allows(BUILDS, uri)).toBe(false);
  });

  test('{tenant_domain} stands for the one tenant', () => {
    const entry = 'https://{tenant_domain}.app.example/cb';
    expect(allows(entry, 'https://acme.app.example/cb', { tenantId: 'acme' })).toBe(true);
    expect(allows(entry, 'https://globex.app.example/cb', { tenantId: 'acme' })).toBe(false);
    expect(allows(entry, entry)).toBe(false);
  });

  test('whatever a wildcard allows, a browser follows to the registered origin and below the fixed path', () => {
    const pieces = ['/', '/', '/builds/', '..', '.', '%2e', '%2f', '\\', '@', ':', '?', '#', ';', 'a', 'other.example'];
    const uris = fc.tuple(
      fc.constantFrom('https://', 'https://', 'https:', 'https:/', 'http://', '//'),
      fc.constantFrom('preview.example/builds/', 'preview.example'),
      fc.string({ unit: fc.constantFrom(...pieces), maxLength: 5 }),
    );
    const allowed = fc
      .sample(uris, { seed: 1, numRuns: 10_000 })
      .map((parts) => parts.join(''))
      .filter((uri) => allows('https://preview.example/builds/**', uri));
    const followed = allowed.map((uri) => new URL(uri, 'https://login.example/authorize').href);
    expect(followed.length).toBeGreaterThan(300);
    expect(followed.filter((href) => !href.startsWith('https://preview.example/builds/'))).toEqual([]);
  });
});
