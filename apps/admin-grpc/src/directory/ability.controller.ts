import type { Metadata } from '@grpc/grpc-js';
import { CommandBus, QueryBus } from '@nestjs/cqrs';
import { CheckAbility } from '#application/admin/ability/check-ability';
import { CreateAbilityGrant } from '#application/admin/ability/create-ability-grant';
import { DeleteAbilityGrant } from '#application/admin/ability/delete-ability-grant';
import type { NamedGrant } from '#application/admin/ability/holders';
import { GetAbilityGrant, ListAbilityGrants } from '#application/admin/ability/read-ability-grants';
import type { Ability } from '#domain/ability/ability-grant';
import type * as api from '../generated/grantlog/admin/v1/ability.js';
import { callerOf } from '../rpc/call.js';
import { fromTimestamp, toTimestamp } from '../rpc/messages.js';
import { RpcService } from '../rpc/service.js';

function toAbility({ condition, fields, target, ...rest }: Ability): api.Ability {
  return {
    ...rest,
    condition: condition ? JSON.stringify(condition) : '',
    fields: [...(fields ?? [])],
    target: target ?? '',
  };
}

function toAbilityGrant({ name, ability, expiresAt, grantedAt }: NamedGrant): api.AbilityGrant {
  return { name, ability: toAbility(ability), expireTime: toTimestamp(expiresAt), createTime: toTimestamp(grantedAt) };
}

@RpcService('AbilityService')
export class AbilityController implements api.AbilityService {
  constructor(
    private readonly commands: CommandBus,
    private readonly queries: QueryBus,
  ) {}

  async createAbilityGrant(
    { parent, abilityGrant: grant, requestId }: api.CreateAbilityGrantRequest,
    metadata?: Metadata,
  ) {
    const request = { parent, ability: grant?.ability, expiresAt: fromTimestamp(grant?.expireTime), requestId };
    return toAbilityGrant(await this.commands.execute(new CreateAbilityGrant(callerOf(metadata), request)));
  }

  async getAbilityGrant(request: api.GetAbilityGrantRequest, metadata?: Metadata) {
    return toAbilityGrant(await this.queries.execute(new GetAbilityGrant(callerOf(metadata), request)));
  }

  async listAbilityGrants(request: api.ListAbilityGrantsRequest, metadata?: Metadata) {
    const { items, nextPageToken } = await this.queries.execute(new ListAbilityGrants(callerOf(metadata), request));
    return { abilityGrants: items.map(toAbilityGrant), nextPageToken };
  }

  async deleteAbilityGrant(request: api.DeleteAbilityGrantRequest, metadata?: Metadata) {
    await this.commands.execute(new DeleteAbilityGrant(callerOf(metadata), request));
    return {};
  }

  async checkAbility(request: api.CheckAbilityRequest, metadata?: Metadata) {
    const {
      allowed,
      ability,
      role = '',
      grant = '',
    } = await this.queries.execute(new CheckAbility(callerOf(metadata), request));
    return { allowed, ability: ability && toAbility(ability), role, abilityGrant: grant };
  }
}
