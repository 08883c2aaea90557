import { CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { idOutOfReach } from '#domain/import/chosen-id';
import { loginName } from '#domain/user/profile';
import { USERS } from '#domain/user/user';
import { timeOrderedId } from '#platform/crypto/random';
import { AdminCommand } from '../admin/caller.js';
import { Delegation } from '../admin/delegation.js';
import { etagAt } from '../admin/etag.js';
import { type Fields, invalid, parseField, withinAsync } from '../admin/fields.js';
import { Retries } from '../admin/retries.js';
import { Targets } from '../admin/targets.js';
import { checkNewPassword } from './password-rules.js';
import { totpSecret } from './totp-secret.js';
import { readPassword, readUser } from './user-input.js';
import { type UserResource, UserResources } from './user-resources.js';
import { NEEDS_A_LOGIN, userId } from './user-shape.js';
import { Users } from './users.js';

export class CreateUser extends AdminCommand<
  {
    parent: string;
    fields: Fields;
    userId: string;
    password?: string;
    passwordHash?: string;
    totpSecret?: string;
    requestId: string;
  },
  UserResource
> {}

@CommandHandler(CreateUser)
export class CreateUserHandler implements ICommandHandler<CreateUser> {
  constructor(
    private readonly targets: Targets,
    private readonly delegation: Delegation,
    private readonly users: Users,
    private readonly retries: Retries,
    private readonly resources: UserResources,
  ) {}

  async execute({ caller, request }: CreateUser): Promise<UserResource> {
    const { parent, fields, password: text, requestId } = request;
    const { key: tenant, settings } = await this.targets.parent(caller, 'grantlog:user:write', parent);
    const { profile = {}, emailVerified, roles = [], groups } = readUser(fields);
    if (!loginName(profile)) throw invalid('user.email', NEEDS_A_LOGIN);
    const given = readPassword(text, request.passwordHash);
    const secret = parseField('totp_secret', totpSecret.optional(), request.totpSecret);
    const totp = secret && { secrets: [secret], via: 'administrator' as const };
    const chosen = request.userId ? parseField('user_id', userId, request.userId) : undefined;
    const outOfReach = chosen && idOutOfReach(caller.tenant, chosen);
    if (outOfReach) throw invalid('user_id', outOfReach);

    const wanted = { id: chosen, tenant, profile, emailVerified, roles, groups };
    // Unless one is chosen, each attempt has an id and a key of its own; the address or username lets only one win.
    const id = chosen ?? timeOrderedId();
    const result = await this.retries.once(caller, {
      requestId,
      input: wanted,
      aggregate: USERS,
      id,
      write: async (context) => {
        await withinAsync(['user'], this.delegation.requireRoles(caller, tenant, roles));
        if (groups) await withinAsync(['user'], this.delegation.requireGroups(caller, tenant, groups));
        if (text !== undefined) await checkNewPassword(settings, text, loginName(profile));
        const password = given && { ...given, via: 'administrator' as const };
        const state = await this.users.create(context, {
          ...wanted,
          id,
          chosenId: chosen !== undefined,
          password,
          totp,
        });
        // The stream is new: UserCreated, and an event for each credential.
        return { state, etag: etagAt((password ? 1 : 0) + state.factors.length) };
      },
    });
    return this.resources.of(result);
  }
}
