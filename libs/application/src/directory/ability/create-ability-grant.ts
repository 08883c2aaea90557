import { CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { grantAbility } from '#domain/authority/set-abilities';
import { timeOrderedId } from '#platform/crypto/random';
import { AdminCommand } from '../admin/caller.js';
import { Retries } from '../admin/retries.js';
import { type AbilityInput, checkExpiry, readAbility } from './grant-input.js';
import { Holders, type NamedGrant, written } from './holders.js';

export class CreateAbilityGrant extends AdminCommand<
  { parent: string; ability?: AbilityInput; expiresAt?: number; requestId: string },
  NamedGrant
> {}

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
          checkExpiry(expiresAt, now);
          return grantAbility(current, { grantId, ...wanted }, now);
        }),
    });
    return written(holder, state, grantId);
  }
}
