import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import type { Client } from '#domain/client/client';
import { hasKeycloakStyle } from '#domain/client/keycloak-style';
import { ADMIN_SCOPE } from '#domain/core/scope';
import { askedRefusal, authorizeWithTokens } from '#domain/grant/authorize';
import type { Wanted } from '#domain/token/machine-token';
import { timeOrderedId } from '#platform/crypto/random';
import { LiveModel } from '#platform/read-model/live-model';
import { throwIfRefused } from '#platform/request/refused';
import { Settings } from '#platform/settings/settings';
import { requireGrantType } from '../../directory/client/usable-client.js';
import { requireTenant, type TenantHints } from '../../directory/tenant/resolve-tenant.js';
import { FactorCheck } from '../../sign-in/factor/factor-check.js';
import { PasswordCheck } from '../../sign-in/password/password-check.js';
import type { Caller } from '../client-auth/authenticate-client.js';
import { TokenQuota } from '../quota/token-quota.js';
import type { TokenSet } from '../token/token-set.js';
import { GrantTokens } from './grant-tokens.js';

export interface PasswordRequest extends Wanted {
  readonly email: string;
  readonly password: string;
  /** From an authenticator app, or a recovery code. */
  readonly otp?: string;
  readonly tenantHints: TenantHints;
}

/** What a request with no browser and no `scope` gets. Administration has to be asked for. */
export function defaultScopes(client: Client): readonly string[] {
  const { scope: all, impliedScope } = client.settings;
  return hasKeycloakStyle(client) ? impliedScope : all.filter((scope) => scope !== ADMIN_SCOPE);
}

/** RFC 6749 §4.3, which OAuth 2.1 drops: only for a client that an administrator opted in. */
export class GrantByPassword extends Command<TokenSet> {
  constructor(
    readonly caller: Caller,
    readonly request: PasswordRequest,
  ) {
    super();
  }
}

@CommandHandler(GrantByPassword)
export class GrantByPasswordHandler implements ICommandHandler<GrantByPassword> {
  constructor(
    private readonly settings: Settings,
    private readonly model: LiveModel,
    private readonly passwords: PasswordCheck,
    private readonly factors: FactorCheck,
    private readonly tokens: GrantTokens,
    private readonly quota: TokenQuota,
  ) {}

  async execute({ caller, request }: GrantByPassword): Promise<TokenSet> {
    const { context, client } = caller;
    const { email, password, resources, scopes = defaultScopes(client) } = request;
    requireGrantType(client, 'password');
    throwIfRefused(askedRefusal(client, { scopes, resources }));
    const tenant = requireTenant(await this.model.current(context), this.settings.issuer, {
      ...request.tenantHints,
      clientId: client.id,
    });
    this.quota.requireRoom(client);
    const half = await this.passwords.check(context, { tenant, email, password, clientId: client.id });
    const person = request.otp ? await this.factors.addCode(context, { person: half }, request.otp) : half;

    const id = timeOrderedId();
    return this.tokens.issue(caller, id, (_none, view, mint) =>
      authorizeWithTokens(id, client, person, { via: 'password', sessionId: null, scopes, resources }, view, mint),
    );
  }
}
