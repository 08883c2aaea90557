import { logVerbosity, type Server, setLogVerbosity } from '@grpc/grpc-js';
import type { PackageDefinition } from '@grpc/proto-loader';
import { NestFactory } from '@nestjs/core';
import { type GrpcOptions, Transport } from '@nestjs/microservices';
import { type App, cannotListen } from '#application/runtime/serve';
import { INTAKE } from '#domain/core/intake';
import { Metrics } from '#platform/metrics/metrics';
import { addressOf } from '#platform/network/listener';
import { Readiness } from '#platform/read-model/readiness';
import { Settings } from '#platform/settings/settings';
import { AdminGrpcModule } from './admin-grpc.module.js';
import { admission } from './rpc/admission.js';
import { Health } from './rpc/health.js';
import { countBeforeDecoding, knownCallers } from './rpc/known-callers.js';
import { openCalls } from './rpc/open-calls.js';
import { loadProtos, PACKAGE } from './rpc/protos.js';
import { addReflection } from './rpc/reflection.js';
import { timelyArrival } from './rpc/timely-arrival.js';
import { TlsCredentials } from './rpc/tls-credentials.js';

/** Streams that never end by themselves are cut after this. */
const DRAIN_MS = 10_000;

/** Read once in a process, however often the app starts in it. */
let api: PackageDefinition | undefined;

/** The administration and audit API. */
export const adminGrpc: App = {
  name: 'admin-grpc',
  listener: 'grpc',
  async start(core) {
    const { grpc, issuer, maxRequests } = core.get(Settings);
    // grpc-js would write plain text among the log's JSON lines.
    if (!process.env.GRPC_VERBOSITY) setLogVerbosity(logVerbosity.NONE);
    if (!api) countBeforeDecoding((api = loadProtos()));
    const packageDefinition = api;
    const health = new Health(core.get(Readiness), packageDefinition, issuer.url);
    const app = await NestFactory.createMicroservice<GrpcOptions>(
      { module: AdminGrpcModule, imports: [core.asModule()] },
      {
        logger: false,
        abortOnError: false,
        transport: Transport.GRPC,
        options: {
          url: addressOf(grpc),
          credentials: grpc.tls && new TlsCredentials(grpc.tls),
          package: PACKAGE,
          packageDefinition,
          maxReceiveMessageLength: INTAKE.adminRpc.messageBytes,
          channelOptions: {
            'grpc.max_concurrent_streams': 256,
            interceptors: [
              openCalls(),
              admission(core.get(Readiness), core.get(Metrics), maxRequests),
              timelyArrival(),
              knownCallers(core),
            ],
          },
          gracefulShutdown: true,
          gracePeriod: DRAIN_MS,
          onLoadPackageDefinition(_definition: unknown, server: Server) {
            health.addTo(server);
            addReflection(server);
          },
        },
      },
    );
    await app.listen().catch((error: unknown) => {
      throw cannotListen('GRANTLOG_GRPC_PORT', grpc, error);
    });
    return {
      close() {
        health.close();
        return app.close();
      },
    };
  },
};
