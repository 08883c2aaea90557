import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import type { Client } from '#domain/client/client';
import { isRegisteredUri } from '#domain/client/redirect-uri';
import { type Acr, acrAskedBy, strongest } from '#domain/core/acr';
import { isActive } from '#domain/core/lifecycle';
import { tenantIdOf } from '#domain/core/tenant-key';
import { fallsShort } from '#domain/factor/gate';
import { askedRefusal, authorizeWithCode, missingChallenge } from '#domain/grant/authorize';
import { GRANTS } from '#domain/grant/grant';
import { mustAskConsent, sessionSatisfies } from '#domain/grant/interaction';
import { isLive, type Session, SESSIONS } from '#domain/session/session';
import { tenantByKey } from '#domain/tenant/tenant';
import { admissionRefusal, tenantRefusal } from '#domain/token/admission';
import { matchingClaims } from '#domain/token/named-claims';
import { asShown } from '#domain/user/requested-claims';
import { USERS } from '#domain/user/user';
import { timeOrderedId } from '#platform/crypto/random';
import { PersonKeys } from '#platform/person-keys/person-keys';
import { clock } from '#platform/process/clock';
import { LiveModel } from '#platform/read-model/live-model';
import type { View } from '#platform/read-model/view';
import { Repository } from '#platform/repository/repository';
import { isRefused, Refused, throwIfRefused } from '#platform/request/refused';
import { actingAs, type RequestContext } from '#platform/request/request-context';
import { ClientDocuments } from '../../directory/client/client-documents.js';
import { requireGrantType } from '../../directory/client/usable-client.js';
import { Users } from '../../directory/user/users.js';
import { Consents } from '../consent/consents.js';
import { SessionListeners } from '../logout/session-listeners.js';
import { GrantSecrets } from '../token/grant-secrets.js';
import type { AuthorizationError, AuthorizationRequest } from './authorization-request.js';
import { PushedRequests } from './pushed-requests.js';
import { RepeatedValues } from './repeated-values.js';

export type AuthorizationOutcome =
  | { readonly kind: 'code'; readonly code: string }
  | { readonly kind: 'login' }
  | { readonly kind: 'step-up'; readonly session: Session; readonly acr: Acr }
  | { readonly kind: 'consent'; readonly client: Client; readonly session: Session }
  | AuthorizationError;

export interface BrowserSession {
  readonly id: string | undefined;
  /** The person has signed in for this very request. */
  readonly fresh: boolean;
  /** The person's answer on the consent page, which this very session was shown for this very request. */
  readonly consent?: 'given' | 'denied';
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

@CommandHandler(Authorize)
export class AuthorizeHandler implements ICommandHandler<Authorize> {
  constructor(
    private readonly model: LiveModel,
    private readonly repository: Repository,
    private readonly personKeys: PersonKeys,
    private readonly secrets: GrantSecrets,
    private readonly documents: ClientDocuments,
    private readonly consents: Consents,
    private readonly pushedRequests: PushedRequests,
    private readonly listeners: SessionListeners,
    private readonly repeatedValues: RepeatedValues,
    private readonly users: Users,
  ) {}

  async execute({ context, request, session: { id, fresh, consent } }: Authorize): Promise<AuthorizationOutcome> {
    const view = await this.model.current(context);
    const { redirectUri, scopes, resources, challenge, jkt } = request;
    // The request may have waited in a login form while an administrator changed the client.
    const client = await this.documents.current(context, view, request.clientId);
    const rules = { wildcards: client?.settings.wildcardRedirects ?? false, tenantId: tenantIdOf(request.tenant) };
    if (!client || !isRegisteredUri(client.settings.redirectUris, redirectUri, rules)) {
      throw new Refused('invalid_request', 'the client or its redirect_uri is no longer registered');
    }

    try {
      if (!isActive(tenantByKey(view, request.tenant))) throw new Refused('access_denied', 'the tenant is disabled');
      throwIfRefused(tenantRefusal(client, request.tenant));
      const session = id === undefined ? undefined : view.get(SESSIONS, id);
      // The consent page is shown only to a session that will do, so `prompt=login` and `max_age` are met by then.
      const met = fresh || consent !== undefined;
      if (!isLive(session, view, clock.now()) || !sessionSatisfies(session, request, met, clock.now())) {
        if (fresh)
          throw new Refused('login_required', 'the person who signed in is not the one in id_token_hint or claims');
        if (request.prompt.includes('none')) throw new Refused('login_required', 'the person must sign in');
        return { kind: 'login' };
      }

      requireGrantType(client, 'authorization_code');
      if (!challenge) throwIfRefused(missingChallenge(client, redirectUri));
      throwIfRefused(askedRefusal(client, request));
      throwIfRefused(admissionRefusal(client, session.userId, view));
      const acr = strongest(request.acr ?? 'sfa', acrAskedBy(client.settings.defaultAcrValues));
      if (fallsShort(session, view, acr)) {
        if (request.prompt.includes('none')) throw new Refused('login_required', `the person must sign in with ${acr}`);
        return { kind: 'step-up', session, acr };
      }
      const shown = asShown(request);
      if (!consent && mustAskConsent(client, session.userId, shown, view)) {
        if (request.prompt.includes('none')) throw new Refused('consent_required', 'the person must consent');
        return { kind: 'consent', client, session };
      }
      const asUser = actingAs(context, 'user', session.userId);
      if (request.pushedId) await this.pushedRequests.use(asUser, client.id, request.pushedId);
      if (consent === 'denied') {
        await this.consents.deny(context, client, session, shown);
        throw new Refused('access_denied', 'the person did not consent');
      }
      await this.documents.record(context, client, session.userId);
      if (consent === 'given') await this.consents.give(context, client, session, shown);

      const nonce = request.nonce ? (await this.personKeys.get(session.userId)).encrypt(request.nonce) : null;
      const claims = await this.#claimsFor(view, client, session, request);
      await this.listeners.join(asUser, session, client);
      const grantId = timeOrderedId();
      await this.repository.decide(asUser, GRANTS, grantId, (_none, { now }) =>
        authorizeWithCode(
          client,
          view.get(SESSIONS, session.id),
          { redirectUri, scopes, resources, claims, challenge, nonce, jkt },
          view,
          now,
        ),
      );
      this.repeatedValues.note(request);
      return { kind: 'code', code: this.secrets.code(grantId) };
    } catch (error) {
      if (!isRefused(error)) throw error;
      return { kind: 'error', target: request, refusal: error };
    }
  }

  async #claimsFor(
    view: View,
    client: Client,
    { userId }: Session,
    { claims, claimValues: values }: AuthorizationRequest,
  ) {
    const user = values && view.get(USERS, userId);
    if (!claims || !values || !user) return claims;
    return matchingClaims(user, await this.users.profile(user), { client, claims, values }, view);
  }
}
