import { Controller, Get, Head, Res } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import { RouteConfig } from '@nestjs/platform-fastify';
import type { FastifyReply } from 'fastify';
import { GetDiscoverySettings } from '#application/oauth/discovery/get-discovery-settings';
import { GetJwks } from '#application/oauth/discovery/get-jwks';
import { JWKS_MAX_AGE } from '#domain/keyring/keyring';
import { Settings } from '#platform/settings/settings';
import { metadata } from './metadata.js';

const METADATA = ['.well-known/openid-configuration', '.well-known/oauth-authorization-server'];
const JWKS = ['jwks', 'api/v1/oauth2/jwks'];

const WhileStarting = RouteConfig({ whileStarting: true });

/** These keep serving while the event log is down, even on a node that was started meanwhile. */
@Controller()
export class DiscoveryController {
  constructor(
    private readonly settings: Settings,
    private readonly queries: QueryBus,
  ) {}

  @Head(METADATA)
  @WhileStarting
  metadataHead(@Res() reply: FastifyReply): Promise<void> {
    return this.metadata(reply);
  }

  @Head(JWKS)
  @WhileStarting
  jwksHead(@Res() reply: FastifyReply): Promise<void> {
    return this.jwks(reply);
  }

  @Get(METADATA)
  @WhileStarting
  async metadata(@Res() reply: FastifyReply): Promise<void> {
    const settings = await this.queries.execute(new GetDiscoverySettings());
    reply.header('cache-control', 'public, max-age=300').send(metadata(this.settings, settings));
  }

  @Get(JWKS)
  @WhileStarting
  async jwks(@Res() reply: FastifyReply): Promise<void> {
    const jwks = await this.queries.execute(new GetJwks());
    reply.header('cache-control', `public, max-age=${JWKS_MAX_AGE}`).send(jwks);
  }
}
