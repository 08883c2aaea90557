// Writes people straight to an embedded log, each with a key and an encrypted profile, as creating them would.
import { randomBytes, randomUUID } from 'node:crypto';
import { resolveGroups } from '#application/directory/admin/resolve-groups';
import { resolveRoles } from '#application/directory/admin/resolve-roles';
import { readDeploymentFile } from '#application/directory/deployment/file/deployment-file';
import { UserLookup } from '#application/directory/lookup/user-lookup';
import { boot } from '#application/runtime/boot';
import { Core } from '#application/runtime/core';
import { streamOf } from '#domain/core/aggregate';
import { TENANTS } from '#domain/tenant/tenant';
import { USERS } from '#domain/user/user';
import { NO_STREAM, openEventLog } from '#event-log';
import { Cipher } from '#platform/crypto/cipher';
import { timeOrderedId } from '#platform/crypto/random';
import { Vault } from '#platform/crypto/vault';
import { createLog } from '#platform/process/log';
import { LiveModel } from '#platform/read-model/live-model';
import { Envelopes } from '#platform/repository/envelopes';
import { systemContext } from '#platform/request/request-context';
import { Settings } from '#platform/settings/settings';
import { systemEvent, toStored } from '#platform/store/stored-event';
import { settingsOf } from './servers.js';

const GIVEN = 'Ada Björn Chloé Dmitri Emre Fatima Grace Hiro Inês José Kwame Léa Mei Nuno Olga Priya Zoë'.split(' ');
const FAMILY = 'Álvarez Brown Chen Dubois García Ito Kowalski Müller Nguyễn Okafor Rossi Silva Yılmaz'.split(' ');
const AT_ONCE = 1000;

export function profileOf(i) {
  const [given_name, family_name] = [GIVEN[i % GIVEN.length], FAMILY[i % FAMILY.length]];
  const name = `${given_name} ${family_name}`;
  return { email: `person${i}@acme.example`, username: `person${i}`, name, given_name, family_name };
}

/**
 * Applies a deployment to a data folder that no server is using, and adds `count` people to its tenant `acme`. Gives
 * their ids. `holds(i)` names the `roles` and `groups` of each, and `time` is when they were created.
 */
export async function addUsers(dataDir, deployment, count, { holds = () => ({}), time = Date.now() } = {}) {
  const env = settingsOf(dataDir, deployment);
  const settings = new Settings({ ...env, GRANTLOG_LOG_LEVEL: 'error' });
  const core = await Core.open(settings, createLog(settings));
  await boot(core, readDeploymentFile(env.GRANTLOG_CONFIG, {}), new AbortController().signal);
  const [{ view }, lookup, wrapper] = [core.get(LiveModel), core.get(UserLookup), core.get(Vault).cipher('person-key')];
  const tenant = view.get(TENANTS, 'acme').key;
  const metadata = await core.get(Envelopes).metadata(systemContext('benchmark'), { tenant }, time);
  const people = Array.from({ length: count }, (_, i) => {
    const { roles = [], groups = [] } = holds(i);
    return {
      id: timeOrderedId(),
      roles: resolveRoles(view, tenant, roles),
      groups: resolveGroups(view, tenant, groups),
    };
  });
  await core.close();

  const log = await openEventLog({ dataDir });
  const add = ({ id, ...held }, i) => {
    const [key, profile] = [randomBytes(32), profileOf(i)];
    const created = {
      type: 'UserCreated',
      tenant,
      emailHash: lookup.emailHash(tenant, profile.email),
      usernameHash: lookup.usernameHash(tenant, profile.username),
      emailVerified: true,
      profile: new Cipher(key).encryptJson(profile),
      ...held,
    };
    return [
      log.append(`userkey-${id}`, NO_STREAM, [
        systemEvent({ type: 'KeyStored', wrappedKey: wrapper.encrypt(key) }, 'keys'),
      ]),
      log.append(streamOf(USERS, id), NO_STREAM, [
        toStored(created, { ...metadata, subject: id, requestId: randomUUID() }),
      ]),
    ];
  };
  for (let first = 0; first < count; first += AT_ONCE)
    await Promise.all(people.slice(first, first + AT_ONCE).flatMap((person, i) => add(person, first + i)));
  await log.close();
  return people.map(({ id }) => id);
}
