import fc from 'fast-check';
import { matchesPathPattern } from './path-pattern.js';

test.each([
  ['/builds/*/callback', '/builds/42/callback', true],
  ['/builds/*/callback', '/builds/4/2/callback', false],
  ['/builds/*/callback', '/builds/42/callback/more', false],
  ['/builds/*/callback', '/x/builds/42/callback', false],
  ['/builds/**/callback', '/builds/4/2/callback', true],
  ['/builds/**', '/builds', false],
  ['/pr-*.html', '/pr-7.html', true],
  ['/pr-*.html', '/pr-7xhtml', false],
  ['/Builds/*', '/builds/1', false],
])('%s against %s is %s', (pattern, path, matches) => {
  expect(matchesPathPattern(pattern, path)).toBe(matches);
});

test('it agrees with the regular expression that says the same', () => {
  const text = (...units) => fc.string({ unit: fc.constantFrom(...units), maxLength: 6 });
  const property = fc.property(text('a', 'b', '/', '*', '**'), text('a', 'b', '/'), (pattern, path) => {
    const source = pattern.replace(/\*+/g, (stars) => (stars === '*' ? '[^/]*' : '.*'));
    return matchesPathPattern(pattern, path) === new RegExp(`^${source}$`).test(path);
  });
  fc.assert(property, { seed: 1, numRuns: 5000 });
});

test('a pattern that would make a regular expression backtrack for ever is decided', () => {
  expect(matchesPathPattern(`/${'**a'.repeat(300)}b`, `/${'a'.repeat(1900)}`)).toBe(false);
});
