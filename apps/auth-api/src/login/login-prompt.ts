import { Injectable } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { usableClient } from '#application/client/usable-client';
import { LiveModel } from '#application/read-model/live-model';
import { Settings } from '#application/settings/settings';
import { Csrf } from '../browser/csrf.js';
import { brandOf, sendPage } from '../browser/send-page.js';
import { loginPage, type LoginPageOptions } from '../pages/login.js';
import { type PendingLogin, PendingLogins } from './pending-login.js';

/** Shows the login page. */
@Injectable()
export class LoginPrompt {
  constructor(
    private readonly settings: Settings,
    private readonly model: LiveModel,
    private readonly pendingLogins: PendingLogins,
    private readonly csrf: Csrf,
  ) {}

  async show(
    request: FastifyRequest,
    reply: FastifyReply,
    pending: PendingLogin,
    shown: Pick<LoginPageOptions, 'email' | 'error' | 'notice'> = {},
  ): Promise<void> {
    const page = loginPage({
      ...shown,
      brand: brandOf(await this.pendingLogins.tenantOf(request, pending)),
      clientName: usableClient(this.model.view, pending.clientId)?.settings.clientName,
      action: `${this.settings.issuer.path}/login`,
      hidden: { ticket: this.pendingLogins.seal(pending), csrf: this.csrf.token(request, reply) },
    });
    sendPage(reply, page, { leaves: true });
  }
}
