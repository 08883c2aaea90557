import { CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { USERS } from '#domain/user/user';
import { Users } from '../../user/users.js';
import { AdminCommand } from '../caller.js';
import { Changes } from '../changes.js';
import { type Update, withinAsync } from '../fields.js';
import { Guards } from '../guards.js';
import { Resources, type UserResource } from '../resources.js';
import { Targets } from '../targets.js';
import { readUser } from './user-input.js';

export class UpdateUser extends AdminCommand<Update, UserResource> {}

@CommandHandler(UpdateUser)
export class UpdateUserHandler implements ICommandHandler<UpdateUser> {
  constructor(
    private readonly targets: Targets,
    private readonly guards: Guards,
    private readonly users: Users,
    private readonly changes: Changes,
    private readonly resources: Resources,
  ) {}

  async execute({ caller, request: { name, etag, fields } }: UpdateUser): Promise<UserResource> {
    const { id } = await this.targets.user(caller, 'grantlog:user:write', name, Object.keys(fields));
    const wanted = readUser(fields);
    const guard = this.guards.user(caller);
    const written = this.changes.write(caller.context, USERS, id, { etag, guard }, (user, { view }) =>
      this.users.decideUpdate(user, wanted, view),
    );
    return this.resources.user(await withinAsync(['user'], written));
  }
}
