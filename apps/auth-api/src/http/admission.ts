import type { FastifyInstance } from 'fastify';
import type { Readiness } from '#application/runtime/readiness';
import { StoreUnavailable } from '#event-log';

/** Counts the requests under way, refuses more than the node can take, and lets them finish at shutdown. */
export class Admission {
  #underWay = 0;

  constructor(
    private readonly server: FastifyInstance,
    readiness: Readiness,
    maxRequests: number,
  ) {
    const leave = () => void this.#underWay--;
    server.addHook('onRequest', (request, reply, done) => {
      this.#underWay++;
      reply.raw.once('close', leave);
      if (readiness.phase === 'stopping') reply.header('connection', 'close');
      if (request.url === '/healthz' || request.url === '/readyz') return done();
      if (readiness.phase === 'starting') return done(new StoreUnavailable('the server is starting'));
      done(this.#underWay > maxRequests ? new StoreUnavailable('too many requests are under way') : undefined);
    });
  }

  /** Call it while the server closes. Node would wait for connections that are kept alive or were never used. */
  dropConnectionsWhenIdle(): void {
    const { server } = this.server;
    setInterval(
      () => (this.#underWay === 0 ? server.closeAllConnections() : server.closeIdleConnections()),
      50,
    ).unref();
  }
}
