import { Injectable } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { isRefused, Refused } from '#application/store/refused';
import { AuthenticateBearer, type Bearer } from '#application/token/authenticate-bearer';
import { description } from '../http/failure.js';
import { contextOf, FORM, formOf, hasContentType, queryOf } from '../http/request.js';

/** RFC 6750 §2.1 and §2.2. A token in a query ends up in logs, and OAuth 2.1 forbids it. */
function tokenOf(request: FastifyRequest): string | undefined {
  if (queryOf(request).has('access_token'))
    throw new Refused('invalid_token', 'an access token is not accepted in the query');
  const inHeader = /^Bearer +(.+)$/i.exec(request.headers.authorization ?? '')?.[1];
  const inBody = hasContentType(request, FORM) ? formOf(request).get('access_token') : undefined;
  if (inHeader && inBody) throw new Refused('invalid_request', 'the access token is in both the header and the body');
  return inHeader ?? inBody;
}

/** Guards the endpoints that take an access token. */
@Injectable()
export class Bearers {
  constructor(private readonly queries: QueryBus) {}

  /** Runs `serve` for the holder of an active token. A refusal, its own included, gets the challenge of RFC 6750 §3. */
  async guard<T>(request: FastifyRequest, reply: FastifyReply, serve: (bearer: Bearer) => Promise<T>): Promise<T> {
    let bare = false;
    try {
      const token = tokenOf(request);
      bare = token === undefined;
      if (token === undefined) throw new Refused('invalid_token', 'the request has no access token');
      return await serve(await this.queries.execute(new AuthenticateBearer(contextOf(request), token)));
    } catch (error) {
      if (isRefused(error)) {
        const detail = bare ? '' : `, error="${error.code}", error_description="${description(error.message)}"`;
        reply.header('www-authenticate', `Bearer realm="grantlog"${detail}`);
      }
      throw error;
    }
  }
}
