// Builds a large embedded log. The events come from the product's own decisions, and are appended straight to the log,
// which is many times faster than asking a server for them.
import { randomBytes, randomUUID } from 'node:crypto';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { readDeploymentFile } from '#application/directory/deployment/file/deployment-file';
import { boot } from '#application/runtime/boot';
import { Core } from '#application/runtime/core';
import { CLIENTS } from '#domain/client/client';
import { SOLE, streamOf } from '#domain/core/aggregate';
import { authorizeWithCode } from '#domain/grant/authorize';
import { GRANTS } from '#domain/grant/grant';
import { redeemCode } from '#domain/grant/redeem-code';
import { refresh } from '#domain/grant/refresh';
import { activeKey, KEYRING } from '#domain/keyring/keyring';
import { SESSIONS } from '#domain/session/session';
import { TENANTS } from '#domain/tenant/tenant';
import { issueMachineToken } from '#domain/token/machine-token';
import { USERS } from '#domain/user/user';
import { NO_STREAM, openEventLog } from '#event-log';
import { timeOrderedId } from '#platform/crypto/random';
import { createLog } from '#platform/process/log';
import { LiveModel } from '#platform/read-model/live-model';
import { findAll } from '#platform/read-model/view';
import { Envelopes } from '#platform/repository/envelopes';
import { outcomeOf } from '#platform/request/refused';
import { Settings } from '#platform/settings/settings';
import { toStored } from '#platform/store/stored-event';
import { adminOf } from './admin.js';
import { ADMIN, REDIRECT_URI, SECRET } from './clients.js';
import { addUsers } from './many-users.js';
import { newDataDir, settingsOf, startGrantlog } from './servers.js';

const USER_COUNT = 100;
const ROTATIONS = 15;
export const EVENTS_OF_A_SIGN_IN = ROTATIONS + 5;
/** So one event in five belongs to a person. */
const MACHINE_TOKENS_PER_SIGN_IN = 80;
const SAMPLE = 500;
/** The log ends now, and has an event every two seconds. */
const STEP_MS = 2000;

const CAST = {
  tenants: [{ id: 'acme', users: Array.from({ length: USER_COUNT }, (_, i) => ({ email: `user${i}@acme.example` })) }],
  clients: [
    ADMIN,
    { client_id: 'shop', type: 'spa', redirect_uris: [REDIRECT_URI] },
    { client_id: 'billing', type: 'm2m', client_secret: SECRET, scope: 'read write' },
  ],
};

/** Applies the deployment file, and gives the states and the metadata that the events need. */
async function prepare(env) {
  const settings = new Settings({ ...env, GRANTLOG_LOG_LEVEL: 'error' });
  const core = await Core.open(settings, createLog(settings));
  await boot(core, readDeploymentFile(env.GRANTLOG_CONFIG, {}), new AbortController().signal);
  const { view } = core.get(LiveModel);
  const tenant = view.get(TENANTS, 'acme');
  const [spa, billing] = ['shop', 'billing'].map((id) => view.get(CLIENTS, id));
  const users = [...findAll(view, USERS, `tenant:${tenant.key}`)];
  const origin = { address: '203.0.113.7', userAgent: 'Mozilla/5.0 (X11; Linux x86_64) Firefox/140.0' };
  const envelope = (actor, about) => core.get(Envelopes).metadata({ actor, origin }, about, 0);

  const people = [];
  for (const user of users) {
    people.push({ user, metadata: await envelope({ kind: 'user', id: user.id }, USERS.about(user)) });
  }
  const machine = await envelope({ kind: 'client', id: billing.id }, { client: billing.id });
  const { kid } = activeKey(view.get(KEYRING, SOLE), 'RS256');
  const states = new Map([
    [streamOf(TENANTS, tenant.id), tenant],
    [streamOf(CLIENTS, spa.id), spa],
    ...users.map((user) => [streamOf(USERS, user.id), user]),
  ]);
  await core.close();
  rmSync(join(env.GRANTLOG_DATA_DIR, 'read-models'), { recursive: true });
  return { tenant, spa, billing, people, machine, kid, states };
}

/** One sign-in, from its session's start through its rotations to its logout, as appends. */
function signIn({ tenant, spa, kid, states }, { user, metadata }, tick) {
  const [sessionId, grantId] = [timeOrderedId(), timeOrderedId()];
  const stamp = (event, time, more) =>
    toStored(event, { ...metadata, time, requestId: randomUUID(), session: sessionId, ...more });
  const at = tick();
  const started = {
    type: 'SessionStarted',
    tenant: tenant.key,
    userId: user.id,
    standing: { tenant: tenant.epoch, user: user.epoch },
    authentication: { method: 'password', at },
    expiresAt: at + tenant.settings.sessionLifetime * 1000,
  };
  const session = SESSIONS.evolve(undefined, started, { id: sessionId, at });
  const world = { get: (aggregate, id) => (aggregate === SESSIONS ? session : states.get(streamOf(aggregate, id))) };

  let grant;
  const events = [];
  const record = (decide, actor = { kind: 'client', id: spa.id }) => {
    const now = tick();
    const decision = decide({ jti: timeOrderedId(), idTokenJti: timeOrderedId(), kid, now });
    outcomeOf(decision);
    for (const event of decision.events) {
      grant = GRANTS.evolve(grant, event, { id: grantId, at: now });
      events.push(stamp(event, now, { actor, client: spa.id }));
    }
  };
  const code = { redirectUri: REDIRECT_URI, challenge: randomBytes(32).toString('base64url'), resources: [] };
  const asked = { ...code, scopes: ['openid', 'email'], nonce: null };
  record(({ now }) => authorizeWithCode(spa, session, asked, world, now), metadata.actor);
  record((mint) => redeemCode(grant, spa, code, world, mint));
  for (let generation = 0; generation < ROTATIONS; generation++) {
    record((mint) => refresh(grant, spa, { generation, resources: [] }, world, mint));
  }
  return [
    [streamOf(SESSIONS, sessionId), NO_STREAM, [stamp(started, at)]],
    [streamOf(GRANTS, grantId), NO_STREAM, events],
    [streamOf(SESSIONS, sessionId), 0, [stamp({ type: 'SessionEnded', reason: 'logout' }, tick())]],
  ];
}

function machineTokens({ billing, machine, kid }, count, tick) {
  return Array.from({ length: count }, () => {
    const mint = { jti: timeOrderedId(), kid, secretId: billing.secrets[0].secretId, now: tick() };
    const event = outcomeOf(issueMachineToken(billing, { resources: [] }, undefined, mint));
    return toStored(event, { ...machine, time: mint.now, requestId: randomUUID() });
  });
}

async function fill(dataDir, count, deployment = CAST) {
  const cast = await prepare(settingsOf(dataDir, deployment));
  const log = await openEventLog({ dataDir });
  const rounds = Math.ceil(count / 100);
  const issuance = `issuance-${timeOrderedId()}`;
  const [jtis, machineJtis] = [[], []];
  let time = Date.now() - rounds * 100 * STEP_MS;
  const tick = () => (time += STEP_MS);
  let pending = [];
  for (let round = 0; round < rounds; round++) {
    const appends = signIn(cast, cast.people[round % cast.people.length], tick);
    const tokens = machineTokens(cast, MACHINE_TOKENS_PER_SIGN_IN, tick);
    appends.push([issuance, round * MACHINE_TOKENS_PER_SIGN_IN - 1, tokens]);
    pending.push(...appends.map((append) => log.append(...append)));
    if (round % Math.ceil(rounds / SAMPLE) === 0) {
      jtis.push(appends[1][2].at(-1).data.accessToken.jti);
      machineJtis.push(tokens[0].data.accessToken.jti);
    }
    if (round % 50 === 49 || round === rounds - 1) {
      await Promise.all(pending);
      pending = [];
    }
  }
  await log.close();
  return { jtis, machineJtis };
}

/** Seals the log, and builds its read models. */
async function settle(dataDir) {
  const server = await startGrantlog({ dataDir });
  const rpc = await adminOf(server);
  // A query has the index built at full speed, and is refused now and then until that is done.
  const unlessEarly = (error) => (error.details?.includes('catching up') ? undefined : Promise.reject(error));
  while (!(await rpc('SearchEvents', { pageSize: 1 }).catch(unlessEarly)));
  while ((await rpc('ListUsers', { parent: 'tenants/acme', query: 'nobody' })).incomplete);
  await server.stop();
}

async function build(count) {
  const dataDir = newDataDir();
  const samples = await fill(dataDir, count);
  await settle(dataDir);
  return { dataDir, ...samples };
}

/** The folder of such a log whose tenant has many people, who sign in by turns. `holds` is as for `addUsers`. */
export async function bigLogOfMany(count, people, acme, holds) {
  const [dataDir, deployment] = [newDataDir(), { ...CAST, tenants: [{ id: 'acme', ...acme }] }];
  await addUsers(dataDir, deployment, people, { holds, time: Date.now() - count * STEP_MS });
  await fill(dataDir, count, deployment);
  await settle(dataDir);
  return dataDir;
}

const built = new Map();

/**
 * A data folder whose log has `count` events besides its set-up, sealed and with its read models. `jtis` are people's
 * access tokens and `machineJtis` are machines', spread evenly over the log. The parts of one run share it.
 */
export function bigLog(count) {
  if (!built.has(count)) built.set(count, build(count));
  return built.get(count);
}
