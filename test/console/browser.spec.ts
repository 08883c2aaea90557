import { DESKTOP, inspect, PAGES, PHONE, useChromium } from './support/chromium.js';
import { PEOPLE } from './support/world.js';

const { world, newTab, open, openRow } = useChromium();

// One page of each kind. pages.slow.ts inspects them all, in both looks.
test.each([
  ['', DESKTOP],
  ['/people', PHONE],
  ['/people/:id', DESKTOP],
  ['/people/:id/timeline', PHONE],
  ['/clients/:id', PHONE],
  ['/clients/:id/edit', DESKTOP],
  ['/audit', DESKTOP],
])('/console%s is accessible and fits', async (route, look) => {
  await inspect(await openRow(PAGES.find((row) => row.route === route)), route, look);
});

test('people are found as you type, with the focus kept and the search in the URL', async () => {
  const tab = await open('desk', '/people');
  await tab.locator('form[role=search] input:focus').waitFor();
  await tab.keyboard.type('omar');
  await tab.getByRole('status').getByText('1 found').waitFor();
  expect(await tab.locator('tbody a').allInnerTexts()).toEqual(['Omar Desk']);
  await tab.keyboard.type(' zz');
  await tab.getByText('Nobody matches.').waitFor();
  expect(new URL(tab.url()).searchParams.get('q')).toBe('omar zz');
});

test('a refused form is accessible too', async () => {
  const tab = await open('desk', `/people/${world().ada.id}/edit`);
  await tab.getByLabel('Email address').fill('no address');
  await tab.getByRole('button', { name: 'Save' }).click();
  await tab.getByText('Nothing was changed.').waitFor();
  await inspect(tab, 'refused', DESKTOP);
});

test('on a phone with no script, a help desk signs in, finds someone and disables them', async () => {
  const kim = await world().newPerson();
  const tab = await newTab({ javaScriptEnabled: false, ...PHONE });
  await tab.goto(`${world().server.issuer}/console?tenant_name=acme`);
  await tab.getByLabel('Email', { exact: true }).fill(PEOPLE.desk.email);
  await tab.getByLabel('Password', { exact: true }).fill(PEOPLE.desk.password);
  await tab.keyboard.press('Enter');
  await tab.getByText('Menu', { exact: true }).click();
  await tab.getByRole('navigation', { name: 'Console' }).getByRole('link', { name: 'People' }).click();
  await tab.getByLabel('Find by name').fill(kim.email);
  await tab.getByRole('button', { name: 'Search' }).click();
  await tab.getByRole('link', { name: kim.email }).click();
  await tab.getByRole('link', { name: 'Disable' }).click();
  await tab.getByRole('button', { name: 'Disable' }).click();
  await tab.getByText('The account is disabled.').waitFor();
  expect((await world().root.call('GetUser', { name: kim.name })).state).toBe('STATE_DISABLED');
});

test('an operator creates a client, copies its settings with one click, and finds it as they type', async () => {
  const tab = await open('operator', '/clients/-/new');
  await tab.getByLabel('Client id').fill('shop');
  await tab.getByLabel('Redirect URIs').fill('https://shop.example/callback');
  await inspect(tab, 'new client', DESKTOP);
  await tab.getByRole('button', { name: 'Create client' }).click();
  await tab.locator('pre').click();
  expect(await tab.evaluate('getSelection().toString()')).toMatch(
    /^OIDC_ISSUER=.*\nOIDC_CLIENT_ID=shop\nOIDC_CLIENT_SECRET=\S{32}/,
  );
  await inspect(tab, 'secret', PHONE, DESKTOP);

  await tab.getByRole('link', { name: 'Go to the client' }).click();
  await inspect(tab, 'web app', DESKTOP);
  await tab.getByRole('navigation', { name: 'Console' }).getByRole('link', { name: 'Clients' }).click();
  await tab.getByLabel('Name or id').pressSequentially('SHO');
  await tab.getByRole('status').getByText('1 found').waitFor();
  expect(await tab.locator('tbody a').allInnerTexts()).toEqual(['shop']);
});
