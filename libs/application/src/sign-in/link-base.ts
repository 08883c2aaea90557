import { getDomain } from 'tldts';
import type { Tenant } from '#domain/tenant/tenant';
import type { Issuer } from '../settings/issuer.js';

const ownerOf = (host: string) => getDomain(host, { allowPrivateDomains: true });

/**
 * Where a mailed link leads. A request's host only picks among the tenant's own hosts, so that the link finds the
 * cookies of the browser that asked.
 */
export function linkBase(issuer: Issuer, { id, settings }: Tenant, hostname = ''): string {
  const sibling = `${id}-${issuer.hostname}`;
  // Beside example.com, anyone may register acme-example.com, and then ask for someone's link with that Host.
  const ours = ownerOf(sibling) !== null && ownerOf(sibling) === ownerOf(issuer.hostname);
  const hosts = [...settings.domains, `${id}.${issuer.hostname}`, ...(ours ? [sibling] : [])];
  const host = hosts.find((each) => each === hostname.toLowerCase());
  return host ? issuer.onHost(host) : issuer.url;
}
