import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { askedRefusal, authorizeWithTokens } from '#domain/grant/authorize';
import { codeProofRefusal, termsOfCode } from '#domain/provider/app-code';
import { type Provider, usableProvider } from '#domain/provider/provider';
import type { Wanted } from '#domain/token/machine-token';
import { timeOrderedId } from '#platform/crypto/random';
import { LiveModel } from '#platform/read-model/live-model';
import { Refused, throwIfRefused } from '#platform/request/refused';
import { Settings } from '#platform/settings/settings';
import { requireGrantType } from '../../directory/client/usable-client.js';
import { requireTenant, type TenantHints } from '../../directory/tenant/resolve-tenant.js';
import type { ProviderAnswer } from '../../sign-in/federation/dialect.js';
import { ProviderCheck } from '../../sign-in/federation/provider-check.js';
import { Upstreams } from '../../sign-in/federation/upstreams.js';
import type { Caller } from '../client-auth/authenticate-client.js';
import { TokenQuota } from '../quota/token-quota.js';
import type { TokenSet } from '../token/token-set.js';
import { defaultScopes } from './grant-by-password.js';
import { GrantTokens } from './grant-tokens.js';

export interface ProviderCodeRequest extends Wanted {
  readonly providerId: string;
  readonly code: string;
  readonly verifier?: string;
  readonly nonce?: string;
  readonly redirectUri?: string;
  readonly tenantHints: TenantHints;
}

/** Gives tokens for a code that the app itself fetched from a provider. */
export class GrantByProviderCode extends Command<TokenSet> {
  constructor(
    readonly caller: Caller,
    readonly request: ProviderCodeRequest,
  ) {
    super();
  }
}

@CommandHandler(GrantByProviderCode)
export class GrantByProviderCodeHandler implements ICommandHandler<GrantByProviderCode> {
  constructor(
    private readonly settings: Settings,
    private readonly model: LiveModel,
    private readonly upstreams: Upstreams,
    private readonly providers: ProviderCheck,
    private readonly tokens: GrantTokens,
    private readonly quota: TokenQuota,
  ) {}

  async execute({ caller, request }: GrantByProviderCode): Promise<TokenSet> {
    const { context, client } = caller;
    const { resources } = request;
    requireGrantType(client, 'authorization_code');
    if (client.settings.requireConsent || client.settings.requirePushedAuthorizationRequests) {
      throw new Refused('unauthorized_client', 'the client must send people to the authorization endpoint');
    }
    throwIfRefused(askedRefusal(client, { scopes: request.scopes ?? [], resources }));
    const view = await this.model.current(context);
    const tenant = requireTenant(view, this.settings.issuer, { ...request.tenantHints, clientId: client.id });
    const provider = usableProvider(view, tenant.key, request.providerId);
    if (!provider) throw new Refused('invalid_request', "provider is not one of the tenant's providers");

    const terms = termsOfCode(provider.settings, { ...request, clientId: client.id }, defaultScopes(client));
    if ('refusal' in terms) throw new Refused(terms.refusal.code, terms.refusal.message);
    const { scopes, redirectUri } = terms;
    this.quota.requireRoom(client);
    const answer = await this.#answer(caller, provider, request, redirectUri);
    const person = await this.providers.check(context, { tenant, provider, answer, clientId: client.id });
    const id = timeOrderedId();
    return this.tokens.issue(caller, id, (_none, view, mint) =>
      authorizeWithTokens(id, client, person, { via: 'provider', sessionId: null, scopes, resources }, view, mint),
    );
  }

  /** Only a code sent to an app is taken: one from the login page's callback is bound to a browser. */
  async #answer(
    { context }: Caller,
    provider: Provider,
    request: ProviderCodeRequest,
    redirectUri: string,
  ): Promise<ProviderAnswer> {
    const { code, verifier, nonce } = request;
    const metadata = await this.upstreams.metadata(context, provider);
    throwIfRefused(codeProofRefusal(provider.settings, request, metadata.supportsPKCE()));

    // The app saw the provider's response, so checking its `iss` and `state` was the app's part.
    const url = new URL(redirectUri);
    url.search = new URLSearchParams({ code, iss: metadata.issuer }).toString();
    return { url, verifier, nonce };
  }
}
