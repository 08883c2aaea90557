import { Injectable } from '@nestjs/common';
import { accept } from '#domain/core/decision';
import { DAY, MINUTE, SECOND } from '#domain/core/time';
import { keyOwnerOf, MAILS, type Regarding } from '#domain/mail/queued-mail';
import type { Tenant } from '#domain/tenant/tenant';
import { StoreUnavailable } from '#event-log';
import { timeOrderedId } from '../crypto/random.js';
import { PersonKeys } from '../person-keys/person-keys.js';
import { clock } from '../process/clock.js';
import { Log } from '../process/log.js';
import { pause } from '../process/pause.js';
import { LiveModel } from '../read-model/live-model.js';
import { Repository } from '../repository/repository.js';
import { type RequestContext, systemContext } from '../request/request-context.js';
import { Settings } from '../settings/settings.js';
import { type Letter, writeLetter, type WrittenLetter } from './letter.js';
import { causeOf } from './smtp.js';

/** What the log holds only in encrypted form. */
export interface Contents {
  readonly to: string;
  readonly letter: WrittenLetter;
}

export interface Mail {
  readonly to: string;
  readonly letter: Letter;
  readonly tenant: Tenant;
  readonly regarding: Regarding;
  /** That of its link. A mail that has none is tried for a day. */
  readonly expiresAt?: number;
}

interface Errand {
  readonly context: RequestContext;
  readonly write: () => Promise<Mail | undefined> | Mail;
}

const AT_ONCE = 4;
const MAX_UNTRIED = 1000;
/** Far more, so that a stranger's mails to addresses that are always deferred do not shut out everyone's. */
const MAX_TRIED = 10_000;
/** How long an errand waits for the event log: as long as the shortest link lives. */
const PATIENCE = 15 * MINUTE;
const DRAIN_LIMIT = 5 * SECOND;

/** Puts mail in the queue, which is the event log. Any node may then send it. */
@Injectable()
export class Outbox {
  readonly #errands: Errand[] = [];
  readonly #workers = new Set<Promise<void>>();
  readonly #closed = new AbortController();

  constructor(
    private readonly settings: Settings,
    private readonly log: Log,
    private readonly model: LiveModel,
    private readonly repository: Repository,
    private readonly personKeys: PersonKeys,
  ) {}

  get enabled(): boolean {
    return this.settings.smtpUrl !== undefined;
  }

  /** Call it before recording anything that promises a mail. @throws StoreUnavailable */
  requireRoom(): void {
    if (this.enabled && this.#isFull()) throw new StoreUnavailable('too many mails are waiting to be sent');
  }

  /** Resolves once the mail is durable. It is in the language of the request, and else the tenant's. */
  async queue({ requestId, languages = {} }: RequestContext, mail: Mail): Promise<void> {
    const { tenant, regarding, expiresAt, to } = mail;
    const letter = writeLetter(mail.letter, this.settings.languages.choose(languages, tenant.settings.defaultLocale));
    const key = await this.personKeys.get(keyOwnerOf(regarding));
    const contents = key.encryptJson({ to, letter } satisfies Contents);
    const fields = { tenant: tenant.key, regarding, contents, requestId, expiresAt: expiresAt ?? clock.now() + DAY };
    await this.repository.decide({ ...systemContext('mail'), requestId }, MAILS, timeOrderedId(), () =>
      accept({ type: 'MailQueued', ...fields }),
    );
  }

  /**
   * Writes and queues a mail after the request has been answered, so that the time of the answer does not show whether
   * there is anyone to write to. `write` gives nothing where there is not.
   */
  post(context: RequestContext, write: Errand['write']): void {
    if (!this.enabled) return;
    this.requireRoom();
    this.#errands.push({ context, write });
    if (this.#workers.size >= AT_ONCE) return;
    const worker: Promise<void> = this.#work(() => this.#workers.delete(worker));
    this.#workers.add(worker);
  }

  /** For news of something that is done, which a full queue or an outage must not make look failed. */
  async queueIfPossible(context: RequestContext, mail: Mail): Promise<void> {
    if (!this.enabled) return;
    try {
      if (this.#isFull()) this.#logLoss(context, { code: 'EQUEUEFULL' });
      else await this.queue(context, mail);
    } catch (error) {
      this.#logLoss(context, causeOf(error));
    }
  }

  async close(): Promise<void> {
    await Promise.race([Promise.all(this.#workers), pause(DRAIN_LIMIT, this.#closed.signal)]);
    const dropped = this.#errands.splice(0).length;
    if (dropped > 0) this.log.error({ dropped }, 'mail was not queued before shutdown');
    this.#closed.abort();
    await Promise.all(this.#workers);
  }

  #isFull(): boolean {
    const count = (key: string, limit: number) => this.model.view.ids(MAILS, key, { limit }).length;
    return (
      this.#errands.length + count('untried', MAX_UNTRIED) >= MAX_UNTRIED || count('tried', MAX_TRIED) >= MAX_TRIED
    );
  }

  async #work(leave: () => void): Promise<void> {
    await pause(10, this.#closed.signal);
    for (let errand = this.#errands.shift(); errand; errand = this.#errands.shift()) await this.#run(errand);
    leave();
  }

  async #run({ context, write }: Errand): Promise<void> {
    let mail: Mail | undefined;
    for (const giveUpAt = performance.now() + PATIENCE; ;) {
      try {
        mail ??= await write();
        return mail && (await this.queue(context, mail));
      } catch (error) {
        const mayPass = error instanceof StoreUnavailable && performance.now() < giveUpAt;
        if (!mayPass || !(await pause(SECOND, this.#closed.signal))) return this.#logLoss(context, causeOf(error));
        context.head.reached = undefined;
      }
    }
  }

  #logLoss({ requestId }: RequestContext, cause: object): void {
    this.log.error({ requestId, ...cause }, 'mail was not delivered');
  }
}
