import { field } from './components.js';
import { Html, attributes, html, safeUrl } from './html.js';

test('markup in a value becomes text', () => {
  expect(String(html`${`<a b="c" d='e'>&amp;\r`}`)).toBe('&lt;a b=&quot;c&quot; d=&#39;e&#39;&gt;&amp;amp;&#13;');
});

test('Html is not escaped again, and lists are joined', () => {
  expect(String(html`${[new Html('<hr>'), ['<', html`${'&'}`]]}`)).toBe('<hr>&lt;&amp;');
});

test('undefined, null and false render nothing, but 0 does', () => {
  expect(String(html`${[undefined, null, false, 0]}`)).toBe('0');
});

test('an object that only looks like Html is escaped', () => {
  expect(String(html`${{ markup: '<hr>', toString: () => '<hr>' }}`)).toBe('&lt;hr&gt;');
});

test('attributes are quoted, bare or left out', () => {
  expect(String(attributes({ a: '" b="', c: true, d: false, e: undefined, f: '' }))).toBe(
    ' a="&quot; b=&quot;" c f=""',
  );
});

test.each(['javascript:alert(1)', ' JaVa\tScript:alert(1)', 'data:text/html,x', 'vbscript:x'])(
  'the URL %j is disarmed',
  (url) => expect(safeUrl(url)).toBe('about:blank'),
);

test.each(['/login?a=b', 'https://app.example/cb', 'com.example.app:/cb'])('the URL %j is kept', (url) => {
  expect(safeUrl(url)).toBe(url);
});

test('a password is never written into a page', () => {
  expect(String(field({ name: 'p', label: 'P', type: 'password', value: 'hunter2' }))).not.toContain('hunter2');
});
