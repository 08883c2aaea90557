import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Issuer } from '#application/settings/issuer';
import type { Params } from '#application/shapes/params';
import { sendPage } from '../browser/send-page.js';
import { tenantPromptPage } from '../pages/tenant-prompt.js';

/** Shows a form that repeats the request, as a GET, with a `tenant_name`. */
export function askForTenant(
  request: FastifyRequest,
  reply: FastifyReply,
  issuer: Issuer,
  params: Params,
  unknown: boolean,
): void {
  const kept = params.entries().filter(([name]) => name !== 'tenant_name' && name !== 'tenant_domain');
  const page = tenantPromptPage({
    action: `${issuer.path}${request.routeOptions.url}`,
    method: 'get',
    hidden: Object.fromEntries(kept.map(([name]) => [name, params.all(name)])),
    value: params.tenantName(),
    error: unknown ? 'No organization has that name.' : undefined,
  });
  sendPage(reply.status(unknown ? 400 : 200), page, { leaves: true });
}
