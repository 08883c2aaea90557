import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { accept } from '#domain/core/decision';
import { isActive } from '#domain/core/lifecycle';
import { DAY } from '#domain/core/time';
import { acceptance, type InvitationFields, INVITATIONS, revokeInvitation } from '#domain/sign-in/invitation';
import type { Tenant } from '#domain/tenant/tenant';
import { timeOrderedId } from '#platform/crypto/random';
import { Outbox } from '#platform/mail/outbox';
import { PersonKeys } from '#platform/person-keys/person-keys';
import { clock } from '#platform/process/clock';
import { LiveModel } from '#platform/read-model/live-model';
import { findAll } from '#platform/read-model/view';
import { Repository } from '#platform/repository/repository';
import { Refused } from '#platform/request/refused';
import { line, list } from '#platform/shapes/fields';
import { parse } from '#platform/shapes/parse';
import { Authority } from '../../directory/admin/authority.js';
import type { AdminCaller } from '../../directory/admin/caller.js';
import { Delegation } from '../../directory/admin/delegation.js';
import { invalid } from '../../directory/admin/fields.js';
import { parseName } from '../../directory/admin/names.js';
import { resolveRoles } from '../../directory/admin/resolve-roles.js';
import { UserLookup } from '../../directory/lookup/user-lookup.js';
import { emailAddress } from '../../directory/user/user-shape.js';
import { deletedUsers } from '../mail/can-be-accepted.js';
import { invitationLetter } from '../mail/letters.js';
import { MailThrottle } from '../mail/mail-throttle.js';
import { Invitations, type Invited } from './invitations.js';

const shape = z.object({ email: emailAddress, roles: list(line()).transform((ids) => [...new Set(ids)]) });

const DEFAULT_LIFETIME = 7 * DAY;
const MAX_LIFETIME = 30 * DAY;

/** Replaces any earlier invitation to the address, so a retry is safe. `link` is set where no mail can carry it. */
export class CreateInvitation extends Command<Invited & { link?: string }> {
  constructor(
    readonly caller: AdminCaller,
    readonly request: { parent: string; email: string; roles: readonly string[]; expiresAt?: number },
  ) {
    super();
  }
}

@CommandHandler(CreateInvitation)
export class CreateInvitationHandler implements ICommandHandler<CreateInvitation> {
  constructor(
    private readonly model: LiveModel,
    private readonly repository: Repository,
    private readonly authority: Authority,
    private readonly delegation: Delegation,
    private readonly lookup: UserLookup,
    private readonly personKeys: PersonKeys,
    private readonly throttle: MailThrottle,
    private readonly outbox: Outbox,
    private readonly invitations: Invitations,
  ) {}

  async execute({ caller, request }: CreateInvitation): Promise<Invited & { link?: string }> {
    const { context, holder } = caller;
    const { view } = this.model;
    const [tenantId] = parseName('tenants/{tenant}', request.parent, 'parent');
    const tenant = await this.authority.tenant(caller, 'grantlog:user:write', tenantId);
    if (!isActive(tenant)) throw new Refused('failed_precondition', 'the tenant is disabled');
    if (!tenant.settings.invitations) throw new Refused('failed_precondition', 'the tenant has invitations turned off');
    const { email, roles } = parse(shape, request);
    const { expiresAt = clock.now() + DEFAULT_LIFETIME } = request;
    if (!(expiresAt > clock.now() && expiresAt <= clock.now() + MAX_LIFETIME)) {
      throw invalid('expire_time', 'must be within the next 30 days');
    }
    await this.delegation.requireRoles(caller, tenant.key, roles);
    const emailHashes = this.lookup.emailHashes(tenant.key, email);
    const fields = {
      tenant: tenant.key,
      standing: { tenant: tenant.epoch },
      emailHash: this.lookup.emailHash(tenant.key, email),
      roles: resolveRoles(view, tenant.key, roles),
      mailed: this.outbox.enabled,
      inviter: { kind: 'emailHash' in holder ? 'user' : 'client', id: holder.id, createdAt: holder.createdAt },
      account: await this.#account(caller, tenant, email),
      deletedUsers: deletedUsers(view, emailHashes).map(({ id }) => id),
      expiresAt,
    } as const;
    await this.throttle.admit(context, tenant, email, 'invitation');

    for (const { id } of emailHashes.flatMap((hash) => [...findAll(view, INVITATIONS, `email:${hash}`)])) {
      await this.repository.decide(context, INVITATIONS, id, revokeInvitation);
    }
    const id = timeOrderedId();
    const encrypted = (await this.personKeys.create(id)).encrypt(email);
    const { state: invitation } = await this.repository.change(context, INVITATIONS, id, () =>
      accept({ type: 'InvitationCreated', ...fields, email: encrypted }),
    );
    const link = this.invitations.linkTo(invitation);
    if (!invitation.mailed) return { invitation, email, link };
    const letter = invitationLetter(tenant.settings.name, link, expiresAt);
    await this.outbox.queue(context, { tenant, to: email, letter, regarding: { invitationId: id }, expiresAt });
    return { invitation, email };
  }

  async #account(caller: AdminCaller, tenant: Tenant, email: string): Promise<InvitationFields['account']> {
    const user = this.lookup.findByEmail(this.model.view, tenant.key, email);
    if (!user) return null;
    if (acceptance(user, this.outbox.enabled) !== 'claim') {
      throw new Refused('already_exists', 'that address has an account already; change the roles of the user instead');
    }
    await this.delegation.requireHolder(caller, user);
    return { userId: user.id, standing: { user: user.epoch }, credentials: user.credentials };
  }
}
