import { CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { v7 as timeOrderedId } from 'uuid';
import type { Ability } from '#domain/ability/ability-grant';
import { grantAbility } from '#domain/ability/set-abilities';
import { DAY } from '#domain/core/time';
import { ADMIN_ROLE, BUILT_IN_ROLES, isAdminAbility } from '#domain/role/built-in-roles';
import { ability } from '../../role/role-shape.js';
import { AdminCommand } from '../caller.js';
import { invalid, parseField, parseJson } from '../fields.js';
import { Retries } from '../retries.js';
import { Holders, named, type NamedGrant } from './holders.js';

/** As on the wire, where empty means no limit. */
interface AbilityInput {
  readonly id: string;
  readonly condition: string;
  readonly fields: readonly string[];
  readonly negation: boolean;
  readonly power?: number;
  readonly target: string;
}

export class CreateAbilityGrant extends AdminCommand<
  { parent: string; ability?: AbilityInput; expiresAt?: number; requestId: string },
  NamedGrant
> {}

const FIELD = 'ability_grant.ability';
const MAX_CONDITION_TEXT = 200_000;
const MAX_LIFETIME = 36_500 * DAY;

function readAbility(input: AbilityInput | undefined): Ability {
  if (!input) throw invalid(FIELD, 'is required');
  const read = parseField(FIELD, ability, {
    ...input,
    condition: input.condition ? parseJson(`${FIELD}.condition`, input.condition, MAX_CONDITION_TEXT) : null,
    fields: input.fields.length > 0 ? input.fields : null,
    target: input.target || null,
  });
  if (isAdminAbility(read.id) && !BUILT_IN_ROLES.get(ADMIN_ROLE)?.abilities.some((id) => id === read.id)) {
    throw invalid(
      `${FIELD}.id`,
      'starts with "grantlog:", but is not one of the admin abilities, such as grantlog:user:read',
    );
  }
  return read;
}

@CommandHandler(CreateAbilityGrant)
export class CreateAbilityGrantHandler implements ICommandHandler<CreateAbilityGrant> {
  constructor(
    private readonly holders: Holders,
    private readonly retries: Retries,
  ) {}

  async execute({ caller, request }: CreateAbilityGrant): Promise<NamedGrant> {
    const { requestId, expiresAt = null } = request;
    const holder = await this.holders.find(caller, 'write', request.parent);
    const wanted = { ability: readAbility(request.ability), expiresAt };
    // Two attempts that race propose the same id, so one of them is refused.
    const grantId = requestId
      ? Buffer.from(this.retries.key(caller, 'ability-grant', requestId), 'base64url').toString('hex', 0, 16)
      : timeOrderedId();
    const { state } = await this.retries.once(caller, {
      ...this.holders.stream(holder),
      requestId,
      input: [holder.name, wanted],
      write: (context) =>
        this.holders.write(caller, context, holder, (current, now) => {
          if (expiresAt !== null && (expiresAt <= now || expiresAt > now + MAX_LIFETIME)) {
            throw invalid('ability_grant.expire_time', 'must be in the future, and within 100 years');
          }
          return grantAbility(current, { grantId, ...wanted }, now);
        }),
    });
    const grant = state.abilities.find((each) => each.grantId === grantId);
    if (!grant) throw new Error('the grant is not in the state that it led to');
    return named(holder, grant);
  }
}
