import cors, { type FastifyCorsOptions } from '@fastify/cors';
import type { QueryBus } from '@nestjs/cqrs';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { AllowsOrigin } from '#application/client/allows-origin';
import { pathOf } from './request.js';

const PUBLIC = /^\/(\.well-known\/|(api\/v1\/oauth2\/)?jwks$|register(\/|$))/;
/** Never a route that reads a cookie: /authorize must not answer scripts (RFC 9700 §2.6). */
const FOR_CLIENTS = /^\/((api\/v1\/oauth2\/)?(token|revoke|userinfo)|par|device_authorization|auth\/\w+)$/;

const OPTIONS: FastifyCorsOptions = {
  methods: ['GET', 'POST', 'PUT', 'DELETE'],
  exposedHeaders: ['WWW-Authenticate', 'Retry-After', 'DPoP-Nonce', 'X-Request-Id'],
  maxAge: 600,
};

export async function allowBrowserApps(server: FastifyInstance, queries: QueryBus): Promise<void> {
  const delegator = async (request: FastifyRequest): Promise<FastifyCorsOptions> => {
    const path = pathOf(request);
    if (PUBLIC.test(path)) return { ...OPTIONS, origin: '*' };
    const { origin } = request.headers;
    const allowed = origin !== undefined && FOR_CLIENTS.test(path) && (await queries.execute(new AllowsOrigin(origin)));
    return allowed ? { ...OPTIONS, origin: true } : { origin: false };
  };
  await server.register(cors, { delegator });
}
