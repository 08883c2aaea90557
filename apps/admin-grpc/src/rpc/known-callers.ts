import { ServerInterceptingCall, type ServerInterceptor } from '@grpc/grpc-js';
import type { PackageDefinition } from '@grpc/proto-loader';
import { QueryBus } from '@nestjs/cqrs';
import type { Core } from '#application/runtime/core';
import { Log } from '#platform/process/log';
import { Refused } from '#platform/request/refused';
import { Settings } from '#platform/settings/settings';
import { authenticate } from './bearer.guard.js';
import type { Call } from './call.js';
import { countFields } from './count-fields.js';
import { isApiPath, loadSchema, servicesOf } from './protos.js';
import { RpcErrorFilter } from './rpc-error.filter.js';

/** Has each request counted before it is decoded. One that fails is decoded as its refusal, for `knownCallers` to send. */
export function countBeforeDecoding(definition: PackageDefinition): void {
  const schema = loadSchema();
  for (const [service, methods] of servicesOf(definition)) {
    for (const { name, resolvedRequestType: type } of schema.lookupService(service).methodsArray) {
      const method = methods[name];
      if (!method || !type) throw new Error(`${service}.${name} has no request type`);
      const decode = method.requestDeserialize;
      method.requestDeserialize = (bytes) => countFields(type, bytes) ?? decode(bytes);
    }
  }
}

/** Checks the token of a call to the API. grpc-js reads none of the body until the metadata has been passed on. */
export function knownCallers(core: Core): ServerInterceptor {
  const queries = core.get(QueryBus);
  const filter = new RpcErrorFilter(core.get(Log), core.get(Settings));
  return ({ path }, wire) => {
    if (!isApiPath(path)) return new ServerInterceptingCall(wire);
    let call: Call;
    const refuse = (error: unknown) => wire.sendStatus(filter.statusOf(error, call));
    return new ServerInterceptingCall(wire, {
      start: (next) =>
        next({
          onReceiveMetadata(metadata, pass) {
            call = { metadata, getPath: () => path, getPeer: () => wire.getPeer() };
            authenticate(queries, call).then(() => pass(metadata), refuse);
          },
          onReceiveMessage: (message, pass) => (message instanceof Refused ? refuse(message) : pass(message)),
        }),
    });
  };
}
