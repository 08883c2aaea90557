import { Injectable } from '@nestjs/common';
import { CLIENTS } from '#domain/client/client';
import { forTenant } from '#domain/client/redirect-uri';
import { exists } from '#domain/core/lifecycle';
import { tenantIdOf } from '#domain/core/tenant-key';
import { toSeconds } from '#domain/core/time';
import { activeKey } from '#domain/keyring/keyring';
import { type DeliveryFailure, failureOfAnswer, finishDelivery, startDelivery } from '#domain/session/backchannel';
import type { LogoutListener } from '#domain/session/logout-listeners';
import { type Session, SESSIONS } from '#domain/session/session';
import { timeOrderedId } from '#platform/crypto/random';
import { OnDemandKeys } from '#platform/keys/on-demand-keys';
import { keyringOf, SigningKeys } from '#platform/keys/signing-keys';
import { OutboundFailed, outboundFetch } from '#platform/outbound/outbound-fetch';
import { clock } from '#platform/process/clock';
import { LiveModel } from '#platform/read-model/live-model';
import { Repository } from '#platform/repository/repository';
import { systemContext } from '#platform/request/request-context';
import { Settings } from '#platform/settings/settings';

const LOGOUT_EVENT = 'http://schemas.openid.net/event/backchannel-logout';
const TOKEN_LIFETIME_SECONDS = 120;

/** Makes one attempt to tell a client that a session has ended (OpenID Connect Back-Channel Logout 1.0 §2.5). */
@Injectable()
export class LogoutSender {
  constructor(
    private readonly settings: Settings,
    private readonly model: LiveModel,
    private readonly repository: Repository,
    private readonly keys: SigningKeys,
    private readonly onDemandKeys: OnDemandKeys,
  ) {}

  /** Does nothing if another node has taken the attempt. */
  async attempt(sessionId: string, listener: LogoutListener): Promise<void> {
    const { clientId } = listener;
    const [context, jti] = [systemContext('back-channel-logout'), timeOrderedId()];
    const { state, events } = await this.repository.decide(context, SESSIONS, sessionId, (session, { now }) =>
      startDelivery(session, clientId, jti, now),
    );
    const [started] = events;
    if (!state || started?.type !== 'LogoutDeliveryStarted') return;
    const failure = await this.#send(state, listener, jti);
    await this.repository.decide(context, SESSIONS, sessionId, (session, { now }) =>
      session ? finishDelivery(clientId, started.attempt, failure, now) : { events: [] },
    );
  }

  async #send(
    session: Session,
    { clientId, clientLife }: LogoutListener,
    jti: string,
  ): Promise<DeliveryFailure | undefined> {
    const { view } = this.model;
    const client = view.get(CLIENTS, clientId);
    if (!exists(client) || client.life !== clientLife) return { cause: 'client_deleted', final: true };
    const tenantId = tenantIdOf(session.tenant);
    const uri = forTenant(client.settings.backchannelLogoutUri ?? '', tenantId);
    if (!uri) return { cause: 'uri_removed', final: true };

    await this.onDemandKeys.ensure(client.settings.idTokenSignedResponseAlg);
    const iat = toSeconds(clock.systemNow());
    const key = activeKey(keyringOf(view), client.settings.idTokenSignedResponseAlg);
    const token = await this.keys.sign(key, 'logout+jwt', {
      iss: this.settings.issuer.url,
      aud: clientId,
      sub: session.userId,
      sid: session.id,
      tnt_id: tenantId,
      jti,
      iat,
      exp: iat + TOKEN_LIFETIME_SECONDS,
      events: { [LOGOUT_EVENT]: {} },
    });
    try {
      const publicOnly = client.publicOnlyUrls.includes('backchannelLogoutUri');
      const post = outboundFetch({ publicOnly, maxBytes: 64 * 1024 });
      const { status } = await post(uri, { method: 'POST', body: new URLSearchParams({ logout_token: token }) });
      return failureOfAnswer(status);
    } catch (error) {
      if (!(error instanceof OutboundFailed)) throw error;
      return { cause: error.reason, final: error.reason === 'not_public' || error.reason === 'bad_url' };
    }
  }
}
