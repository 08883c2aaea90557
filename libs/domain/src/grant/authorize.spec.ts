import { SESSIONS } from '../session/session.js';
import { TestWorld } from '../testing/world.js';
import { authorizeWithCode } from './authorize.js';
import { GRANTS } from './grant.js';

test.each([
  ['sfa', ['GrantAuthorized', 'CodeIssued']],
  ['mfa', ['login_required']],
])("a password's session, at a client whose default_acr_values are %s, leads to %j", (acr, outcome) => {
  const world = new TestWorld({ defaultAcrValues: [acr] });
  const asked = { scopes: ['openid'], resources: [], redirectUri: 'https://app.example/', challenge: 'c', nonce: null };
  expect(
    world.when(GRANTS, 'g', () => authorizeWithCode(world.client, world.get(SESSIONS, 's'), asked, world, world.now)),
  ).toEqual(outcome);
});
