import { Injectable } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { LiveModel } from '#application/read-model/live-model';
import { CLIENTS } from '#domain/client/client';
import { consentId, CONSENTS, isInForce } from '#domain/consent/consent';
import { isLoopback } from '#domain/core/hosts';
import { SessionCookie } from './session-cookie.js';

/** Decides where a browser may be sent unasked. Anyone can register a client to get a redirect (RFC 9700 §4.11.2). */
@Injectable()
export class Destinations {
  constructor(
    private readonly model: LiveModel,
    private readonly sessionCookie: SessionCookie,
  ) {}

  /** For a URI that the client has registered: an administrator chose it, it is on loopback, or the person consented. */
  async trusts(request: FastifyRequest, clientId: string, uri: string): Promise<boolean> {
    const { view } = this.model;
    if (view.get(CLIENTS, clientId)?.selfRegistered === false) return true;
    const { protocol, hostname } = new URL(uri);
    if (/^https?:$/.test(protocol) && isLoopback(hostname)) return true;
    const sessions = await this.sessionCookie.live(request);
    return sessions.some(({ userId }) => isInForce(view.get(CONSENTS, consentId(userId, clientId)), view));
  }
}
