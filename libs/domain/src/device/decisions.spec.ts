import { GRANTS } from '../grant/grant.js';
import { SESSIONS } from '../session/session.js';
import { NOON, TestWorld } from '../testing/world.js';
import { answerDevice, collectTokens, pollDevice } from './decisions.js';
import { DEVICES } from './device.js';

const waiting = (tenant = null, acr = undefined) =>
  new TestWorld().given(DEVICES, 'd', {
    type: 'DeviceCodeIssued',
    clientId: 'spa',
    clientEpoch: 0,
    tenant,
    acr,
    scopes: [],
    resources: [],
    expiresAt: NOON + 600_000,
  });
const poll = (world) => world.when(DEVICES, 'd', (device) => pollDevice(device, world.client, world.now));
const approve = (world) =>
  world.when(DEVICES, 'd', (device) => answerDevice(device, world.get(SESSIONS, 's'), true, world.now));
const collect = (world) =>
  world.when(GRANTS, 'd', (grant) => collectTokens(grant, world.get(DEVICES, 'd'), world.client, world, world.mint));

test('a poll that comes too soon is slowed down, and is not recorded', () => {
  const world = waiting();
  expect(poll(world)).toEqual(['authorization_pending', 'DevicePolled']);
  expect(poll(world.after(3000))).toEqual(['slow_down']);
  expect(poll(world.after(2000))).toEqual(['authorization_pending', 'DevicePolled']);
});

test('after ten minutes the code can be neither approved nor polled', () => {
  const world = waiting().after(600_000);
  expect([approve(world), poll(world)]).toEqual([['expired_token'], ['expired_token']]);
});

test('an approval must be collected within four minutes', () => {
  const world = waiting();
  approve(world);
  expect([poll(world.after(239_999)), poll(world.after(1))]).toEqual([[], ['expired_token']]);
});

test("a person cannot approve another tenant's device", () => {
  expect(approve(waiting('globex~1'))).toEqual(['access_denied']);
});

test('a logout between the approval and the poll takes the approval back', () => {
  const world = waiting();
  approve(world);
  world.given(SESSIONS, 's', { type: 'SessionEnded', reason: 'logout' });
  expect(collect(world)).toEqual(['access_denied']);
});

test('an approval by a session that is weaker than the device asked for gives no tokens', () => {
  const world = waiting(null, 'mfa');
  approve(world);
  expect(collect(world)).toEqual(['access_denied']);
});
