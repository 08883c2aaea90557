import type { Connection } from './connection.js';

/** Such as `TenantService/GetTenant`. */
export type RpcName = `${string}Service/${string}`;

const PAGE_SIZE = 500;

let opened: Promise<Connection> | undefined;

/** gRPC is loaded by the first call, so that help and offline commands start quickly. */
function connection(): Promise<Connection> {
  return (opened ??= Promise.all([import('./connection.js'), import('./target.js')]).then(
    ([{ Connection }, { findTarget }]) => new Connection(findTarget(process.env)),
  ));
}

/** @throws Failure */
export async function call<T = Record<string, unknown>>(
  rpc: RpcName,
  request: object = {},
  { timeoutMs }: { timeoutMs?: number } = {},
): Promise<T> {
  return (await (await connection()).call(rpc, request, timeoutMs)) as T;
}

/** The messages of a server stream. It has no deadline; leaving the loop cancels it. */
export async function* stream<T = Record<string, unknown>>(rpc: RpcName, request: object = {}): AsyncGenerator<T> {
  yield* (await connection()).stream(rpc, request) as AsyncGenerator<T>;
}

/** The items under `field` on every page of a list, or the first `limit` of them. */
export async function* list<T = Record<string, unknown>>(
  rpc: RpcName,
  field: string,
  request: object = {},
  limit = Infinity,
): AsyncGenerator<T> {
  const page_size = Math.min(limit, PAGE_SIZE);
  let [page_token, left] = ['', limit];
  do {
    const page = await call(rpc, { page_size, ...request, page_token });
    const items = (page[field] as T[]).slice(0, left);
    yield* items;
    left -= items.length;
    page_token = page.next_page_token as string;
  } while (page_token && left > 0);
}
