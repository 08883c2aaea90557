import { Controller, Delete, Get, Post, Put, Req, Res } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { DeleteRegistration } from '#application/oauth/registration/delete-registration';
import { RegisterClient } from '#application/oauth/registration/register-client';
import { type Registrant, Registrations } from '#application/oauth/registration/registrations';
import { UpdateRegistration } from '#application/oauth/registration/update-registration';
import { LiveModel } from '#application/read-model/live-model';
import { isRefused } from '#application/store/refused';
import type { Bearer } from '#application/token/authenticate-bearer';
import { deploymentOf } from '#domain/deployment/deployment';
import { contextOf, jsonOf } from '../http/request.js';
import { bearerChallenge, Bearers } from '../userinfo/bearers.js';

/** RFC 7591 and RFC 7592 */
@Controller('register')
export class RegistrationController {
  constructor(
    private readonly commands: CommandBus,
    private readonly model: LiveModel,
    private readonly bearers: Bearers,
    private readonly registrations: Registrations,
  ) {}

  @Post()
  async register(@Req() request: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    const context = contextOf(request);
    const mode = deploymentOf(await this.model.current(context)).settings.registration;
    const register = (bearer?: Bearer) =>
      this.commands.execute(new RegisterClient(bearer?.context ?? context, jsonOf(request), bearer));
    const guarded = mode === 'token' || (mode === 'open' && request.headers.authorization !== undefined);
    const information = await (guarded ? this.bearers.guard(request, reply, register) : register());
    reply.status(201).send(information);
  }

  @Get(':id')
  async read(@Req() request: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    reply.send(this.registrations.describe(await this.#registrant(request, reply)));
  }

  @Put(':id')
  async update(@Req() request: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    const registrant = await this.#registrant(request, reply);
    reply.send(await this.commands.execute(new UpdateRegistration(registrant, jsonOf(request))));
  }

  @Delete(':id')
  async delete(@Req() request: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.commands.execute(new DeleteRegistration(await this.#registrant(request, reply)));
    reply.status(204).send();
  }

  async #registrant(request: FastifyRequest, reply: FastifyReply): Promise<Registrant> {
    const token = /^Bearer +(.+)$/i.exec(request.headers.authorization ?? '')?.[1];
    try {
      return await this.registrations.authenticate(
        contextOf(request),
        (request.params as { id: string }).id,
        token ?? '',
      );
    } catch (error) {
      if (isRefused(error)) reply.header('www-authenticate', bearerChallenge(token ? error : undefined));
      throw error;
    }
  }
}
