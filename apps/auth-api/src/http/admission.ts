import type { FastifyInstance } from 'fastify';
import { StoreUnavailable } from '#event-log';
import type { Readiness } from '#platform/read-model/readiness';

declare module 'fastify' {
  interface FastifyRequest {
    admitted: boolean;
  }
  interface FastifyContextConfig {
    /** For a route that needs no key and no log, only what the read model last knew. */
    whileStarting?: boolean;
  }
}

const MAX_CONNECTIONS = 20_000;

/** Counts the requests under way, refuses more than the node can take, and lets them finish at shutdown. */
export class Admission {
  #open = 0;
  /**
   * Those whose bodies have arrived. Slow senders do not count, or a few of them could shut everyone out. It is no set of
   * requests, since the tables that a busy set discards keep their members alive until a full garbage collection.
   */
  #working = 0;

  constructor(
    private readonly server: FastifyInstance,
    readiness: Readiness,
    maxRequests: number,
  ) {
    server.server.maxConnections = MAX_CONNECTIONS;
    server.decorateRequest('admitted', false);
    server.addHook('onRequest', (request, reply, done) => {
      this.#open++;
      reply.raw.on('close', () => {
        this.#open--;
        if (request.admitted) this.#working--;
      });
      if (readiness.phase === 'stopping') reply.header('connection', 'close');
      done();
    });
    server.addHook('preHandler', (request, reply, done) => {
      if (request.url === '/healthz' || request.url === '/readyz') return done();
      if (readiness.phase === 'starting' && !request.routeOptions.config.whileStarting) {
        return done(new StoreUnavailable('the server is starting'));
      }
      if (this.#working >= maxRequests) return done(new StoreUnavailable('too many requests are under way'));
      request.admitted = !reply.raw.destroyed;
      if (request.admitted) this.#working++;
      done();
    });
  }

  /** Call it while the server closes. Node would wait for connections that are kept alive or were never used. */
  dropConnectionsWhenIdle(): void {
    const { server } = this.server;
    const drop = () => (this.#open === 0 ? server.closeAllConnections() : server.closeIdleConnections());
    const timer = setInterval(drop, 50).unref();
    server.once('close', () => clearInterval(timer));
  }
}
