import { setTimeout as sleep } from 'node:timers/promises';
import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { isActive } from '#domain/core/lifecycle';
import type { Tenant } from '#domain/tenant/tenant';
import type { User } from '#domain/user/user';
import { PasswordHasher } from '#platform/crypto/password-hasher';
import { timeOrderedId } from '#platform/crypto/random';
import { type Mail, Outbox } from '#platform/mail/outbox';
import { LiveModel } from '#platform/read-model/live-model';
import { isRefused } from '#platform/request/refused';
import { actingAs, type RequestContext } from '#platform/request/request-context';
import { line } from '#platform/shapes/fields';
import { parse } from '#platform/shapes/parse';
import { UserLookup } from '../../directory/lookup/user-lookup.js';
import { checkNewPassword } from '../../directory/user/password-rules.js';
import { emailAddress, password } from '../../directory/user/user-shape.js';
import { Users } from '../../directory/user/users.js';
import { alreadySignedUpLetter, verificationLetter } from '../mail/letters.js';
import { MailThrottle } from '../mail/mail-throttle.js';
import { Ways } from '../ways/ways.js';
import { type Asker, MailLinks } from './mail-links.js';

// Composed, or a Kelvin sign would have one mailbox confirm the address of another.
const shape = z.object({
  email: emailAddress.transform((text) => text.normalize('NFC')),
  password,
  name: line().optional(),
});

/** Longer than the writes of a new account take, so that the answer comes as late without them. */
const WRITES_MS = 250;

/**
 * Makes an account whose address is not verified, and mails a link to verify it if mail can be sent. It gives
 * nothing if the address is taken, whose owner is then told; keep that from the caller where you can.
 *
 * @throws InvalidInput; Refused with `permission_denied` where sign-up is off, or `too_many_requests`
 */
export class SignUp extends Command<User | undefined> {
  constructor(
    readonly context: RequestContext,
    readonly tenant: Tenant,
    readonly fields: { readonly email?: unknown; readonly password?: unknown; readonly name?: unknown },
    readonly asker: Asker = {},
  ) {
    super();
  }
}

@CommandHandler(SignUp)
export class SignUpHandler implements ICommandHandler<SignUp> {
  constructor(
    private readonly model: LiveModel,
    private readonly ways: Ways,
    private readonly throttle: MailThrottle,
    private readonly hasher: PasswordHasher,
    private readonly outbox: Outbox,
    private readonly users: Users,
    private readonly lookup: UserLookup,
    private readonly links: MailLinks,
  ) {}

  async execute(command: SignUp): Promise<User | undefined> {
    const { context, tenant } = command;
    this.ways.require(tenant, 'sign_up');
    const { password, ...profile } = parse(shape, command.fields);
    await checkNewPassword(tenant.settings, password, profile.email);
    await this.throttle.admit(context, tenant, profile.email, 'sign_up');
    const hash = await this.hasher.hash(password);
    const [created] = await Promise.all([this.#create(command, profile, hash), sleep(WRITES_MS)]);

    this.outbox.post(context, async () => {
      const user = created ?? this.lookup.findByEmail(this.model.view, tenant.key, profile.email);
      if (!isActive(user)) return undefined;
      const to = await this.links.recipient(user, profile.email);
      const asker = { ...command.asker, sentTo: to, ...(!created && { latecomer: true, name: profile.name }) };
      return this.#mail(command, user, asker);
    });
    return created;
  }

  async #create({ context, tenant }: SignUp, profile: { email: string }, hash: string): Promise<User | undefined> {
    if (this.lookup.findByEmail(this.model.view, tenant.key, profile.email)) return undefined;
    const id = timeOrderedId();
    try {
      const wanted = { id, tenant: tenant.key, profile, password: { hash, via: 'sign_up' as const } };
      return await this.users.create(actingAs(context, 'user', id), wanted);
    } catch (error) {
      if (isRefused(error, 'already_exists')) return undefined;
      throw error;
    }
  }

  async #mail({ context, tenant }: SignUp, user: User, asker: Asker & { sentTo: string }): Promise<Mail> {
    if (user.unproven) return this.links.issue(context, 'verification', tenant, user, asker, verificationLetter);
    if (this.ways.of(tenant).reset)
      return this.links.issue(context, 'reset', tenant, user, asker, alreadySignedUpLetter);
    const letter = alreadySignedUpLetter(tenant.settings.name);
    return { tenant, to: asker.sentTo, letter, regarding: { userId: user.id } };
  }
}
