import { type ChannelCredentials, Client, credentials, Metadata, type ServiceError, status } from '@grpc/grpc-js';
import { loadProtos, servicesOf } from '#admin-grpc/rpc/protos';
import { detailsOf } from '#admin-grpc/rpc/status-details';
import type { Grantlog } from './grantlog.js';
import { App } from './oauth.js';

/** Every RPC of the API, by its own name, such as `CreateTenant`. */
export const RPCS = new Map([...servicesOf(loadProtos()).values()].flatMap((service) => Object.entries(service)));

const open: Client[] = [];
afterAll(() => open.forEach((channel) => channel.close()));

/** A failed call. `status` is the code's name, such as `NOT_FOUND`. */
function failure(error: ServiceError) {
  return Object.assign(
    new Error(error.details),
    { status: status[error.code], trailers: error.metadata?.getMap() },
    detailsOf(error.metadata),
  );
}

/** A client of the admin API. Fields are camelCase, and a mask is `{ paths: ['wire_name'] }`. */
export class Admin {
  readonly channel: Client;

  constructor(
    readonly server: Grantlog,
    /** Undefined sends none. */
    readonly token?: string,
    security: ChannelCredentials = credentials.createInsecure(),
  ) {
    // A connection of its own, so that one made after a restart does not inherit another's back-off.
    const options = { 'grpc.use_local_subchannel_pool': 1, 'grpc.enable_http_proxy': 0 };
    open.push((this.channel = new Client(server.grpcAddress, security, options)));
  }

  /** With a new token of a client that has the scope. */
  static async as(server: Grantlog, clientId = 'admin', secret?: string) {
    return new Admin(server, await new App(server, clientId, secret).machineToken({ scope: 'grantlog:admin' }));
  }

  /** The same caller, on another node or after a restart. */
  on(server: Grantlog) {
    return new Admin(server, this.token);
  }

  /** The response, or all the responses of a stream. */
  // eslint-disable-next-line @typescript-eslint/no-explicit-any
  call(rpc: string, request: object = {}): Promise<any> {
    const { path, requestSerialize, responseDeserialize, responseStream } = this.#method(rpc);
    return new Promise((resolve, reject) => {
      if (responseStream) {
        this.stream(rpc, request)
          .toArray()
          .then(resolve, (error) => reject(failure(error)));
        return;
      }
      this.channel.makeUnaryRequest(path, requestSerialize, responseDeserialize, request, this.#metadata(), (e, r) =>
        e ? reject(failure(e)) : resolve(r),
      );
    });
  }

  /** `{ status, reason, message, violations }` of a call that must fail. */
  async refusal(rpc: string, request: object = {}) {
    const error = await this.call(rpc, request).then(
      () => ({ status: 'OK' }),
      (thrown) => thrown,
    );
    return { status: error.status, reason: error.reason, message: error.message, violations: error.violations };
  }

  /** The name of the call's status: `OK`, `PERMISSION_DENIED` and so on. */
  async status(rpc: string, request: object = {}) {
    return (await this.refusal(rpc, request)).status;
  }

  /** For a stream that does not end by itself: iterate it, and `cancel()` it. */
  stream(rpc: string, request: object = {}) {
    const { path, requestSerialize, responseDeserialize } = this.#method(rpc);
    return this.channel.makeServerStreamRequest(path, requestSerialize, responseDeserialize, request, this.#metadata());
  }

  #method(rpc: string) {
    const method = RPCS.get(rpc);
    if (!method) throw new Error(`No RPC is called ${rpc}`);
    return method;
  }

  #metadata() {
    const metadata = new Metadata();
    if (this.token !== undefined) metadata.set('authorization', `Bearer ${this.token}`);
    return metadata;
  }
}
