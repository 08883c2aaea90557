import { isLoopback, parseUrl } from '../core/hosts.js';
import type { ClientSettings } from './client-settings.js';
import { TENANT_PLACEHOLDER } from './redirect-uri.js';

// Stands in for the placeholder while a URI is parsed. No tenant id holds an underscore.
const ANY_TENANT = '_tenant_';

function originKey(uri: string): string[] {
  const url = parseUrl(uri);
  if (url?.protocol !== 'https:' && url?.protocol !== 'http:') return [];
  return [url.protocol === 'http:' && isLoopback(url.hostname) ? `http://${url.hostname}` : url.origin];
}

/** The origins whose scripts may read the answers to a client's requests. On loopback the port is left out. */
export function originsOf({ redirectUris, allowedOrigins }: ClientSettings): string[] {
  const uris = [...redirectUris, ...allowedOrigins].map((uri) => uri.replaceAll(TENANT_PLACEHOLDER, ANY_TENANT));
  return [...new Set(uris.flatMap(originKey))];
}

/** The entries of `originsOf` that would allow a request's origin. */
export function originsMatching(origin: string, isTenant: (id: string) => boolean): string[] {
  return originKey(origin).flatMap((key) => {
    const label = /\/\/([^.]+)\./.exec(key)?.[1];
    return label && isTenant(label) ? [key, key.replace(`//${label}.`, `//${ANY_TENANT}.`)] : [key];
  });
}
