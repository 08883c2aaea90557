import { ServerInterceptingCall, type ServerInterceptor } from '@grpc/grpc-js';
import type { Readiness } from '#application/runtime/readiness';
import { UNAVAILABLE } from './failure.js';
import { PACKAGE } from './protos.js';
import { toStatus } from './status-details.js';

/** Refuses calls to the API while the node starts, and more at once than it can take, before their bodies are read. */
export function admission(readiness: Readiness, maxRequests: number): ServerInterceptor {
  let underWay = 0;
  return ({ path }, call) => {
    if (!path.startsWith(`/${PACKAGE}.`)) return new ServerInterceptingCall(call);
    return new ServerInterceptingCall(call, {
      start(next) {
        underWay++;
        next({
          onReceiveMetadata(metadata, pass) {
            if (readiness.phase === 'starting' || underWay > maxRequests) call.sendStatus(toStatus(UNAVAILABLE));
            else pass(metadata);
          },
          // grpc-js calls this once at the end of every call, however it ends.
          onCancel: () => void underWay--,
        });
      },
    });
  };
}
