import { Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import type { AuthorizationError, ResponseTarget } from '#application/authorization/authorization-request';
import { LiveModel } from '#application/read-model/live-model';
import { Settings } from '#application/settings/settings';
import { tenantByKey } from '#domain/tenant/tenant';
import { redirect, sendPage } from '../browser/send-page.js';
import { description } from '../http/failure.js';
import { withQuery } from '../http/request.js';
import { formPostPage } from '../pages/form-post.js';

/** Sends the browser back to the client, with a code or an error. */
@Injectable()
export class AuthorizationResponse {
  constructor(
    private readonly settings: Settings,
    private readonly model: LiveModel,
  ) {}

  error(reply: FastifyReply, { target, refusal }: Omit<AuthorizationError, 'kind'>): void {
    reply.failure = { status: 303, code: refusal.code, message: refusal.message };
    this.send(reply, target, { error: refusal.code, error_description: description(refusal.message) });
  }

  send(reply: FastifyReply, target: ResponseTarget, result: Record<string, string>): void {
    // `iss` is RFC 9207's defence against mix-ups between servers.
    const fields = { ...result, state: target.state, iss: this.settings.issuer.url, ...this.#tenantFields(target) };
    if (target.responseMode === 'query') return redirect(reply, withQuery(target.redirectUri, fields));
    sendPage(reply, formPostPage({ action: target.redirectUri, fields }), { leaves: true });
  }

  /** Only for Wristband's SDKs: a strict client expects no further parameter. */
  #tenantFields({ wristband, tenant: key }: ResponseTarget): Record<string, string | undefined> {
    const tenant = wristband && key ? tenantByKey(this.model.view, key) : undefined;
    return { tenant_domain: tenant?.id, tenant_name: tenant?.id, tenant_custom_domain: tenant?.settings.domains[0] };
  }
}
