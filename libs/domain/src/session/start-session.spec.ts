import { TENANTS } from '../tenant/tenant.js';
import { NOON, TestWorld } from '../testing/world.js';
import { USERS } from '../user/user.js';
import { SESSIONS } from './session.js';
import { renewOrReplaceSession, startSession } from './start-session.js';

const LATER = NOON + 60_000;
const person = (userId) => ({
  tenant: 'acme~1',
  userId,
  standing: { tenant: 0, user: 0 },
  authentication: { method: 'magic_link', at: LATER },
});
const given = () =>
  new TestWorld()
    .given(TENANTS, 'acme', { type: 'TenantUpdated', changes: { sessionLifetime: 3600 } })
    .given(USERS, 'bob', { type: 'UserCreated', tenant: 'acme~1', roles: [] })
    .after(60_000);
const signIn = (world, userId) =>
  world.when(SESSIONS, 's', (session) => renewOrReplaceSession(session, person(userId), world, world.now));

test("a session lasts for its tenant's lifetime from the sign-in", () => {
  const world = given();
  expect(world.when(SESSIONS, 'new', () => startSession(person('ada'), world))).toEqual(['SessionStarted']);
  expect(world.get(SESSIONS, 'new').expiresAt).toBe(LATER + 3_600_000);
});

test("signing in again renews the browser's session", () => {
  const world = given();
  expect(signIn(world, 'ada')).toEqual(['SessionReauthenticated']);
  expect(world.get(SESSIONS, 's')).toMatchObject({
    authentication: { method: 'magic_link', at: LATER },
    expiresAt: LATER + 3_600_000,
  });
});

test("someone else's sign-in ends the browser's session", () => {
  const world = given();
  expect(signIn(world, 'bob')).toEqual(['SessionEnded']);
  expect(world.get(SESSIONS, 's').ended).toBe('replaced');
});

test('a session that has ended is not renewed', () => {
  expect(signIn(given().given(SESSIONS, 's', { type: 'SessionEnded', reason: 'logout' }), 'ada')).toEqual([]);
});

test.each([
  ['was disabled', USERS, 'bob', 'UserDisabled'],
  ['is in a tenant that was disabled', TENANTS, 'acme', 'TenantDisabled'],
  ['is in a tenant that was deleted', TENANTS, 'acme', 'TenantDeleted'],
])('a person who %s after their proof gets no session, and ends none', (_name, aggregate, id, type) => {
  const world = given().given(aggregate, id, { type });
  expect(world.when(SESSIONS, 'new', () => startSession(person('bob'), world))).toEqual(['access_denied']);
  expect(signIn(world, 'bob')).toEqual(['access_denied']);
});

test('half a sign-in gets no session, and ends none', () => {
  const world = given().given(TENANTS, 'acme', { type: 'TenantUpdated', changes: { secondFactor: 'required' } });
  expect(world.when(SESSIONS, 'new', () => startSession(person('bob'), world))).toEqual(['access_denied']);
  expect(signIn(world, 'bob')).toEqual(['access_denied']);
});
