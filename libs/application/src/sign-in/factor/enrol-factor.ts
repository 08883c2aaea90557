import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { enrolment, recoveryRenewal } from '#domain/factor/enrolment';
import { isFullStrength } from '#domain/factor/next-step';
import type { Authenticated } from '#domain/session/session';
import { factorsOf, MAX_FACTORS, type NewFactor } from '#domain/user/factor';
import type { User } from '#domain/user/user';
import { say } from '#messages';
import type { Cipher } from '#platform/crypto/cipher';
import { timeOrderedId } from '#platform/crypto/random';
import { PersonKeys } from '#platform/person-keys/person-keys';
import { clock } from '#platform/process/clock';
import { LiveModel } from '#platform/read-model/live-model';
import { Refused } from '#platform/request/refused';
import type { RequestContext } from '#platform/request/request-context';
import { totpFactor, type TotpSecret } from '../../directory/user/totp-secret.js';
import { passkeyRefused, withFactor } from './factor-check.js';
import { factorName } from './factor-name.js';
import { OwnFactors } from './own-factors.js';
import { type PasskeyAnswer, Passkeys, type Place } from './passkeys.js';
import { type Progress, userOf } from './progress.js';
import { newRecoveryCodes } from './recovery-codes.js';
import { stepOf } from './totp.js';

export interface Enrolled {
  /** To be signed in anew, since a first factor ends every session. */
  readonly person: Authenticated;
  /** Set if the person had none. */
  readonly recoveryCodes?: readonly string[];
}

type Given = ({ readonly secret: TotpSecret; readonly code: string } | PasskeyAnswer) & { readonly name?: string };

/** A form that is sent twice must not enrol an app twice, or each of its codes would work twice. */
function holdsAlready(user: User, factor: NewFactor, key: Cipher): boolean {
  const plain = ({ secret }: NewFactor) => key.decrypt(secret)?.toString();
  return user.factors.some((each) => plain(each) === plain(factor));
}

/** Adds an app, confirmed by its first code, or a passkey. */
export class EnrolFactor extends Command<Enrolled> {
  constructor(
    readonly context: RequestContext,
    readonly progress: Progress,
    readonly place: Place,
    readonly given: Given,
  ) {
    super();
  }
}

@CommandHandler(EnrolFactor)
export class EnrolFactorHandler implements ICommandHandler<EnrolFactor> {
  constructor(
    private readonly model: LiveModel,
    private readonly personKeys: PersonKeys,
    private readonly passkeys: Passkeys,
    private readonly own: OwnFactors,
  ) {}

  async execute(command: EnrolFactor): Promise<Enrolled> {
    const { context, progress, given } = command;
    const before = userOf(progress, await this.model.current(context));
    const key = await this.personKeys.get(before.id);
    const { synced, ...proved } = await this.#proved(command, before, key);
    const factor = { ...proved, name: given.name?.trim() ? key.encrypt(factorName(given.name)) : undefined };
    const recovery = newRecoveryCodes(key);

    const news = factor.kind === 'passkey' ? 'passkey_added' : 'totp_added';
    const user = await this.own.change(context, progress, news, (current) => {
      if (holdsAlready(current, factor, key)) throw new Refused('already_exists', say('factors.enrolled_already'));
      if (factorsOf(current, 'totp', 'passkey').length >= MAX_FACTORS) {
        throw new Refused('failed_precondition', say('factors.too_many', { max: MAX_FACTORS }));
      }
      const hasCodes = factorsOf(current, 'recovery_codes').length > 0;
      return [enrolment(current, factor, 'self'), ...(hasCodes ? [] : recoveryRenewal(current, recovery.factor))];
    });

    const used = { id: factor.id, kind: factor.kind, synced };
    const person = { ...progress.person, standing: { ...progress.person.standing, user: user.epoch } };
    return {
      person: isFullStrength(used, user) ? withFactor(person, used, person.authentication.at) : person,
      recoveryCodes: user.factors.some(({ id }) => id === recovery.factor.id) ? recovery.codes : undefined,
    };
  }

  async #proved({ place, given }: EnrolFactor, user: User, key: Cipher): Promise<NewFactor & { synced?: boolean }> {
    if ('secret' in given) {
      const counter = stepOf(given.secret, given.code, clock.now());
      if (counter === undefined) throw new Refused('invalid_grant', say('factors.first_code_wrong'));
      return { ...totpFactor(given.secret, key), counter };
    }
    const made = await this.passkeys.created(place, user, given);
    if (!made) throw passkeyRefused();
    return { id: timeOrderedId(), ...made.fields, synced: made.passkey.synced };
  }
}
