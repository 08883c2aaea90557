import { findAll, type View } from '#application/read-model/view';
import type { Issuer } from '#application/settings/issuer';
import { PROVIDERS } from '#domain/provider/provider';
import type { TenantKey } from '#domain/tenant/tenant-key';

/** The login page's `providers`. Each form must carry the page's `ticket` and `csrf`. */
export function providerButtons(view: View, issuer: Issuer, tenant: TenantKey): { name: string; action: string }[] {
  return [...findAll(view, PROVIDERS, `tenant:${tenant}`)]
    .filter(({ settings }) => settings.enabled)
    .map(({ id, settings }) => ({ name: settings.name, action: `${issuer.path}/login/providers/${id}` }));
}
