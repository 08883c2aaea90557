import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { v7 as timeOrderedId } from 'uuid';
import { isRegisteredUri } from '#domain/client/redirect-uri';
import { isActive } from '#domain/core/lifecycle';
import { SECOND } from '#domain/core/time';
import { authorizeWithCode } from '#domain/grant/authorize';
import { GRANTS } from '#domain/grant/grant';
import { isLive, type Session, SESSIONS } from '#domain/session/session';
import { tenantIdOf } from '#domain/tenant/tenant-key';
import { tenantByKey } from '#domain/tenant/tenant';
import { usableClient } from '../client/usable-client.js';
import { GrantSecrets } from '../grant/grant-secrets.js';
import { PersonKeys } from '../keys/person-keys.js';
import { LiveModel } from '../read-model/live-model.js';
import { isRefused, Refused } from '../store/refused.js';
import { Repository } from '../store/repository.js';
import { actingAs, type RequestContext } from '../store/request-context.js';
import type { AuthorizationError, AuthorizationRequest } from './authorization-request.js';

export type AuthorizationOutcome =
  { readonly kind: 'code'; readonly code: string } | { readonly kind: 'login' } | AuthorizationError;

export interface BrowserSession {
  readonly id: string | undefined;
  /** The person has signed in for this very request. */
  readonly fresh: boolean;
}

/** Gives a checked request its code, if the browser's session will do. */
export class Authorize extends Command<AuthorizationOutcome> {
  constructor(
    readonly context: RequestContext,
    readonly request: AuthorizationRequest,
    readonly session: BrowserSession,
  ) {
    super();
  }
}

/** OpenID Connect Core §3.1.2.3 */
function satisfies(session: Session, request: AuthorizationRequest, fresh: boolean, now: number): boolean {
  const { tenant, hintedSubject = session.userId, prompt, maxAge = Infinity } = request;
  if (session.tenant !== tenant || session.userId !== hintedSubject) return false;
  if (fresh) return true;
  return (
    !prompt.includes('login') && !prompt.includes('select_account') && now - session.authentication.at < maxAge * SECOND
  );
}

@CommandHandler(Authorize)
export class AuthorizeHandler implements ICommandHandler<Authorize> {
  constructor(
    private readonly model: LiveModel,
    private readonly repository: Repository,
    private readonly personKeys: PersonKeys,
    private readonly secrets: GrantSecrets,
  ) {}

  async execute({ context, request, session: { id, fresh } }: Authorize): Promise<AuthorizationOutcome> {
    const view = await this.model.current(context);
    const { redirectUri, scopes, resources, challenge } = request;
    // The request may have waited in a login form while an administrator changed the client.
    const client = usableClient(view, request.clientId);
    const rules = { wildcards: client?.settings.wildcardRedirects ?? false, tenantId: tenantIdOf(request.tenant) };
    if (!client || !isRegisteredUri(client.settings.redirectUris, redirectUri, rules)) {
      throw new Refused('invalid_request', 'the client or its redirect_uri is no longer registered');
    }

    try {
      if (!isActive(tenantByKey(view, request.tenant))) throw new Refused('access_denied', 'the tenant is disabled');
      const session = id === undefined ? undefined : view.get(SESSIONS, id);
      if (!isLive(session, view, Date.now()) || !satisfies(session, request, fresh, Date.now())) {
        if (fresh) throw new Refused('login_required', 'the person who signed in is not the one in id_token_hint');
        if (request.prompt.includes('none')) throw new Refused('login_required', 'the person must sign in');
        return { kind: 'login' };
      }

      const nonce = request.nonce ? (await this.personKeys.get(session.userId)).seal(request.nonce) : null;
      const grantId = timeOrderedId();
      await this.repository.decide(actingAs(context, 'user', session.userId), GRANTS, grantId, (_none, { now }) =>
        authorizeWithCode(
          client,
          view.get(SESSIONS, session.id),
          { redirectUri, scopes, resources, challenge, nonce },
          view,
          now,
        ),
      );
      return { kind: 'code', code: this.secrets.code(grantId) };
    } catch (error) {
      if (!isRefused(error)) throw error;
      return { kind: 'error', target: request, refusal: error };
    }
  }
}
