import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { DEVICE_CODE } from '#domain/client/client-settings';
import { acrAskedBy } from '#domain/core/acr';
import { accept } from '#domain/core/decision';
import { MINUTE, SECOND } from '#domain/core/time';
import { DEVICE_CODE_LIFETIME, DEVICES, POLL_INTERVAL } from '#domain/device/device';
import { askedRefusal } from '#domain/grant/authorize';
import { defaultScopes } from '#domain/grant/wanted';
import type { Wanted } from '#domain/token/machine-token';
import { timeOrderedId } from '#platform/crypto/random';
import { Vault } from '#platform/crypto/vault';
import { LiveModel } from '#platform/read-model/live-model';
import { Repository } from '#platform/repository/repository';
import { Refused, throwIfRefused } from '#platform/request/refused';
import { Settings } from '#platform/settings/settings';
import { keysOf, Throttle } from '#platform/throttle/throttle';
import { requireGrantType } from '../../directory/client/usable-client.js';
import { resolveTenant, TENANT_PROBLEMS, type TenantHints } from '../../directory/tenant/resolve-tenant.js';
import type { Caller } from '../client-auth/authenticate-client.js';
import { UserCodes } from './user-codes.js';

/** RFC 8628 §3.2, as it goes on the wire. */
export interface DeviceCodes {
  readonly device_code: string;
  readonly user_code: string;
  readonly verification_uri: string;
  readonly verification_uri_complete: string;
  readonly expires_in: number;
  readonly interval: number;
}

export class IssueDeviceCode extends Command<DeviceCodes> {
  constructor(
    readonly caller: Caller,
    readonly wanted: Wanted,
    readonly tenantHints: TenantHints,
    readonly acrValues: readonly string[] = [],
  ) {
    super();
  }
}

@CommandHandler(IssueDeviceCode)
export class IssueDeviceCodeHandler implements ICommandHandler<IssueDeviceCode> {
  constructor(
    private readonly settings: Settings,
    private readonly model: LiveModel,
    private readonly repository: Repository,
    private readonly throttle: Throttle,
    private readonly userCodes: UserCodes,
    private readonly vault: Vault,
  ) {}

  async execute({
    caller: { context, client },
    wanted: { scopes = defaultScopes(client), resources },
    tenantHints,
    acrValues,
  }: IssueDeviceCode): Promise<DeviceCodes> {
    requireGrantType(client, DEVICE_CODE);
    throwIfRefused(askedRefusal(client, { scopes, resources }));
    const view = await this.model.current(context);
    const resolution = resolveTenant(view, this.settings.issuer, { ...tenantHints, clientId: client.id });
    if (!resolution.tenant && resolution.problem !== 'unnamed')
      throw new Refused('invalid_request', TENANT_PROBLEMS[resolution.problem]);

    // A public client's id is no secret, so anyone could fill the log from here.
    const limits = [this.throttle.limit('device-code', this.throttle.source(context), 120, 10 * MINUTE)];
    const [id, userCode] = [timeOrderedId(), this.userCodes.unused(view)];
    const acr = acrAskedBy(acrValues);
    // With no origin: the address is that of a person who is not known yet, and could not be erased with them.
    await this.throttle.within(view, limits, () =>
      this.repository.decide({ ...context, origin: undefined }, DEVICES, id, (_none, { now }) =>
        accept({
          type: 'DeviceCodeIssued',
          clientId: client.id,
          clientEpoch: client.epoch,
          tenant: resolution.tenant?.key ?? null,
          scopes,
          resources,
          ...(acr !== 'sfa' && { acr }),
          userCodeHash: this.userCodes.hash(userCode),
          expiresAt: now + DEVICE_CODE_LIFETIME,
          counts: keysOf(limits),
        }),
      ),
    );
    const page = `${this.settings.issuer.url}/device`;
    return {
      device_code: this.vault.sign('device-code', id),
      user_code: userCode,
      verification_uri: page,
      verification_uri_complete: `${page}?user_code=${userCode}`,
      expires_in: DEVICE_CODE_LIFETIME / SECOND,
      interval: POLL_INTERVAL / SECOND,
    };
  }
}
