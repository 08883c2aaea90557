import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type Client, clientById, type ClientEvent, CLIENTS } from '#domain/client/client';
import { isConfidential } from '#domain/client/client-settings';
import { type HashedSecret, issueSecret, updateClient } from '#domain/client/manage-client';
import { accept, type Decision, refuse } from '#domain/core/decision';
import { transition } from '#domain/core/lifecycle';
import { ADMIN_ROLE, ADMIN_SCOPE, isAdminAbility } from '#domain/role/built-in-roles';
import { StoreUnavailable } from '#event-log';
import { ClientSecrets, newSecret } from '../client/client-secrets.js';
import { clientId } from '../client/client-shape.js';
import { Clients } from '../client/clients.js';
import { unlock } from '../runtime/boot.js';
import { Core } from '../runtime/core.js';
import type { Log } from '../runtime/log.js';
import { StartupError } from '../runtime/startup-error.js';
import type { Settings } from '../settings/settings.js';
import { Repository } from '../store/repository.js';
import { systemContext } from '../store/request-context.js';
import { Store } from '../store/store.js';
import { parseField } from './fields.js';

/** Undoes all that could keep a client from administering, and ends what was issued to it. Its other settings stay. */
function restore(client: Client, secret: HashedSecret, now: number): Decision<ClientEvent> {
  if (client.tenant || !isConfidential(client.type)) {
    return refuse('failed_precondition', `client ${client.id} belongs to a tenant or has no secret; name another id`);
  }
  const { scope, grantTypes } = client.settings;
  const settings = {
    scope: [...new Set([...scope, ADMIN_SCOPE])],
    grantTypes: [...new Set([...grantTypes, 'client_credentials' as const])],
    tokenEndpointAuthMethod: null,
    jwks: null,
    jwksUri: null,
    dpopBoundAccessTokens: false,
  };
  const roles = [{ id: ADMIN_ROLE, life: 0 }, ...client.roles.filter(({ id }) => id !== ADMIN_ROLE)];
  const updated = updateClient(client, settings, roles);
  if (updated.refusal) return updated;
  const negations = client.abilities.filter(({ ability }) => ability.negation && isAdminAbility(ability.id));
  return accept<ClientEvent>(
    { type: 'ClientAccessRevoked' },
    ...transition('Client', client, 'Enabled').events,
    ...updated.events,
    ...negations.map(({ grantId }) => ({ type: 'AbilityRevoked' as const, grantId })),
    ...issueSecret(client, secret, 0, now).events,
  );
}

async function recover(core: Core, id: string): Promise<string> {
  // Unlocking an empty log would start a new deployment, which a mistyped folder or prefix must not do.
  if ((await core.get(Store).read('keyring', { limit: 1 })).length === 0) {
    throw new StartupError("There is no deployment here. Use the server's own GRANTLOG_* settings.");
  }
  await unlock(core, new AbortController().signal);
  const secret = newSecret();
  const context = { ...systemContext('recovery'), administrative: true, reason: 'recovered with the master key' };
  const creation = core
    .get(Clients)
    .creation({ id, type: 'm2m', settings: { scope: [ADMIN_SCOPE] }, roles: [ADMIN_ROLE], secret });
  const hashed = core.get(ClientSecrets).hash(id, secret);
  await core.get(Repository).decide(context, CLIENTS, id, (state, world) => {
    const client = clientById(world.view, id);
    return client ? restore(client, hashed, world.now) : creation(state, world);
  });
  return secret;
}

/**
 * The way back in, for whoever has the master key: makes a client an administrator, with a new secret.
 * On the embedded store the server must be stopped. On EventStoreDB its nodes may keep running.
 *
 * @throws StartupError, Refused
 */
export async function recoverAdministrator(
  settings: Settings,
  log: Log,
  wantedId = 'admin',
): Promise<{ clientId: string; clientSecret: string }> {
  const id = parseField('client_id', clientId, wantedId);
  const scratch = settings.eventStoreUrl ? mkdtempSync(join(tmpdir(), 'grantlog-recover-')) : undefined;
  let core: Core | undefined;
  try {
    core = await Core.open(settings, log, scratch);
    const clientSecret = await recover(core, id);
    return { clientId: id, clientSecret };
  } catch (error) {
    throw error instanceof StoreUnavailable
      ? new StartupError(`The event log is unavailable: ${error.message}`)
      : error;
  } finally {
    await core?.close();
    if (scratch) rmSync(scratch, { recursive: true, force: true });
  }
}
