import { type IQueryHandler, QueryHandler } from '@nestjs/cqrs';
import { type Tenant, TENANTS } from '#domain/tenant/tenant';
import { tenantIdOf } from '#domain/tenant/tenant-key';
import { LiveModel } from '../../read-model/live-model.js';
import { findAll } from '../../read-model/view.js';
import { Authority } from '../authority.js';
import { AdminQuery } from '../caller.js';
import { readTagged, type Tagged } from '../etag.js';
import { type Page, type PageRequest, Pages } from '../pages.js';
import { Targets } from '../targets.js';

export class GetTenant extends AdminQuery<{ name: string }, Tagged<Tenant>> {}

@QueryHandler(GetTenant)
export class GetTenantHandler implements IQueryHandler<GetTenant> {
  constructor(
    private readonly model: LiveModel,
    private readonly targets: Targets,
  ) {}

  async execute({ caller, request }: GetTenant): Promise<Tagged<Tenant>> {
    const { id } = await this.targets.tenant(caller, 'grantlog:tenant:read', request.name);
    return readTagged(this.model.view, TENANTS, id);
  }
}

/** A tenant's own caller is shown that tenant alone. */
export class ListTenants extends AdminQuery<PageRequest, Page<Tagged<Tenant>>> {}

@QueryHandler(ListTenants)
export class ListTenantsHandler implements IQueryHandler<ListTenants> {
  constructor(
    private readonly model: LiveModel,
    private readonly authority: Authority,
    private readonly pages: Pages,
  ) {}

  async execute({ caller, request }: ListTenants): Promise<Page<Tagged<Tenant>>> {
    const own = await this.authority.scope(caller, 'grantlog:tenant:read');
    const { view } = this.model;
    const { items, nextPageToken } = this.pages.page<Tenant>(request, {
      list: `tenants ${own}`,
      from: (after) =>
        own ? [readTagged(view, TENANTS, tenantIdOf(own)).state] : findAll(view, TENANTS, 'all', after),
      cursor: ({ id }) => id,
    });
    return { items: items.map(({ id }) => readTagged(view, TENANTS, id)), nextPageToken };
  }
}
