import { Injectable } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { LiveModel } from '#application/read-model/live-model';
import { Settings } from '#application/settings/settings';
import type { Params } from '#application/shapes/params';
import { Refused } from '#application/store/refused';
import { requireTenant, resolveTenant, TENANT_PROBLEMS } from '#application/tenant/resolve-tenant';
import { type Tenant, tenantByKey } from '#domain/tenant/tenant';
import { PageTenant } from '../browser/page-tenant.js';
import { SessionCookie } from '../browser/session-cookie.js';
import { contextOf, tenantHintsOf, withQuery } from '../http/request.js';
import { showTenantPrompt } from './ask-for-tenant.js';

/** The tenant of a page that a person opens by themselves. */
@Injectable()
export class TenantFinder {
  constructor(
    private readonly settings: Settings,
    private readonly model: LiveModel,
    private readonly sessionCookie: SessionCookie,
    private readonly pageTenant: PageTenant,
  ) {}

  /** For a form that names its tenant. @throws Refused */
  async require(request: FastifyRequest, params: Params): Promise<Tenant> {
    const view = await this.model.current(contextOf(request));
    return this.pageTenant.enter(request, requireTenant(view, this.settings.issuer, tenantHintsOf(request, params)));
  }

  /** Where the request does not tell, it answers with the page that asks, and gives nothing. */
  async findOrAsk(request: FastifyRequest, reply: FastifyReply, params: Params): Promise<Tenant | undefined> {
    const view = await this.model.current(contextOf(request));
    const found = resolveTenant(view, this.settings.issuer, tenantHintsOf(request, params));
    if (found.tenant) return this.pageTenant.enter(request, found.tenant);
    const { problem } = found;
    if (problem === 'disabled' || problem === 'none') throw new Refused('access_denied', TENANT_PROBLEMS[problem]);
    showTenantPrompt(request, reply, this.settings.issuer, params, problem === 'unknown');
    return undefined;
  }

  /** As `findOrAsk`, but a browser that is signed in to just one tenant is not asked. */
  async ownOrAsk(request: FastifyRequest, reply: FastifyReply, params: Params): Promise<Tenant | undefined> {
    const [session, another] = await this.sessionCookie.live(request);
    const found = resolveTenant(this.model.view, this.settings.issuer, tenantHintsOf(request, params));
    const open = !found.tenant && found.problem === 'unnamed';
    const own = open && session && !another && tenantByKey(this.model.view, session.tenant);
    return own ? this.pageTenant.enter(request, own) : this.findOrAsk(request, reply, params);
  }

  /** A path below the issuer that names the tenant, unless this host does. */
  pathFor({ hostname }: FastifyRequest, tenant: Tenant, path: string): string {
    const implied = resolveTenant(this.model.view, this.settings.issuer, { hostname }).tenant?.key === tenant.key;
    return implied ? path : withQuery(path, { tenant_name: tenant.id });
  }
}
