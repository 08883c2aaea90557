import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import express from 'express';
import { launchBrowser } from './support/browser.js';

const fromRoot = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));
const PAGE = `<!doctype html>
<link rel="icon" href="data:,">
<script type="importmap">
  { "imports": { "grantlog/abilities": "/abilities/index.js", "re2js": "/re2js/index.js" } }
</script>
<iframe></iframe>`;

let server, browser, page;

beforeAll(async () => {
  server = express()
    .get('/', (_request, response) =>
      response.set('content-security-policy', "script-src 'self' 'unsafe-inline'").send(PAGE),
    )
    .use('/abilities', express.static(fromRoot('dist/libs/abilities/src')))
    .use('/re2js', express.static(fromRoot('node_modules/re2js/build')))
    .listen(0, '127.0.0.1');
  await once(server, 'listening');
  browser = await launchBrowser();
  page = await browser.newPage();
  await page.goto(`http://127.0.0.1:${server.address().port}/`);
  await page.evaluate(`import('grantlog/abilities').then((library) => void (window.abilities = library))`);
});

afterAll(async () => {
  await browser?.close();
  server?.close();
});

test('the built library loads with an import map and no bundler', async () => {
  expect(await page.evaluate(() => Object.keys(window.abilities))).toEqual([
    'AbilityError',
    'AbilityManager',
    'covers',
    'normalizeAbility',
  ]);
});

test('it answers from descriptors that came as JSON', async () => {
  const permissions = JSON.stringify([
    { id: 'add', condition: { size: { $lte: 5 } } },
    { id: 'read', condition: { at: { $lt: new Date('2030-01-01') } } },
    { id: 'tag', condition: { name: { $regex: '^(a+)+$', $options: 'i' } } },
  ]);
  const answers = await page.evaluate((json) => {
    const manager = new window.abilities.AbilityManager(JSON.parse(json));
    return {
      add: [{ size: 5 }, { size: 10 }, {}].map((subject) => manager.verify('add', subject)),
      read: [new Date(0), new Date('2031-01-01'), new frames[0].Date(0)].map((at) => manager.verify('read', { at })),
      tag: ['AAA', `${'a'.repeat(5000)}!`].map((name) => manager.verify('tag', { name })),
    };
  }, permissions);
  expect(answers).toEqual({ add: [true, false, false], read: [true, false, true], tag: [true, false] });
});

test('it refuses an unknown operator', async () => {
  const asked = page.evaluate(() => window.abilities.normalizeAbility({ id: 'a', condition: { n: { $near: 1 } } }));
  await expect(asked).rejects.toThrow('condition.n.$near is not a known operator');
});
