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
import { isApiPath, requestTypeOf, servicesOf } from './protos.js';
import { RpcErrorFilter } from './rpc-error.filter.js';

/** Has each request counted before it is decoded. One that fails is decoded as its refusal, for `knownCallers` to send. */
export function countBeforeDecoding(definition: PackageDefinition): PackageDefinition {
  const counted = { ...definition };
  for (const [service, methods] of servicesOf(definition)) {
    counted[service] = Object.fromEntries(
      Object.entries(methods).map(([name, method]) => {
        const requestDeserialize = (bytes: Buffer) =>
          countFields(requestTypeOf(service, name), bytes) ?? method.requestDeserialize(bytes);
        return [name, { ...method, requestDeserialize }];
      }),
    );
  }
  return counted;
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
