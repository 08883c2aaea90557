import { CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { transition } from '#domain/core/lifecycle';
import { USERS } from '#domain/user/user';
import { AdminCommand } from '../caller.js';
import { Changes } from '../changes.js';
import { Guards } from '../guards.js';
import { Resources, type UserResource } from '../resources.js';
import type { StateChange } from '../state-change.js';
import { Targets } from '../targets.js';

export class ChangeUserState extends AdminCommand<StateChange, UserResource> {}

@CommandHandler(ChangeUserState)
export class ChangeUserStateHandler implements ICommandHandler<ChangeUserState> {
  constructor(
    private readonly targets: Targets,
    private readonly guards: Guards,
    private readonly changes: Changes,
    private readonly resources: Resources,
  ) {}

  async execute({ caller, request: { name, etag, to } }: ChangeUserState): Promise<UserResource> {
    const { id } = await this.targets.user(caller, 'grantlog:user:write', name);
    const guard = this.guards.user(caller);
    return this.resources.user(
      await this.changes.write(caller.context, USERS, id, { etag, guard }, (user) => transition('User', user, to)),
    );
  }
}
