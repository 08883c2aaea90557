import { Injectable } from '@nestjs/common';
import { SECOND } from '#domain/core/time';
import type { Tenant } from '#domain/tenant/tenant';
import { StoreUnavailable } from '#event-log';
import { Log } from '../runtime/log.js';
import { pause } from '../runtime/pause.js';
import { Settings } from '../settings/settings.js';
import type { RequestContext } from '../store/request-context.js';
import { asHtml, asText, type Letter } from './letter.js';
import { causeOf, mayPassLater, sendBySmtp } from './smtp.js';

export interface Mail {
  readonly tenant: Tenant;
  readonly to: string;
  readonly letter: Letter;
}

interface Errand {
  readonly requestId: string;
  readonly write: () => Promise<Mail | undefined> | Mail;
}

const AT_ONCE = 4;
const MAX_WAITING = 1000;
const ATTEMPT_LIMIT = 30 * SECOND;
const RETRY_AFTER = [SECOND, 10 * SECOND];
const DRAIN_LIMIT = 5 * SECOND;

/** Writes and sends mail after the request has been answered, so that neither shows in the time of the answer. */
@Injectable()
export class Outbox {
  readonly #waiting: Errand[] = [];
  readonly #workers = new Set<Promise<void>>();
  readonly #attempts = new Set<AbortController>();
  readonly #closed = new AbortController();

  constructor(
    private readonly settings: Settings,
    private readonly log: Log,
  ) {}

  get enabled(): boolean {
    return this.settings.smtpUrl !== undefined;
  }

  /** Call it before recording anything that promises a mail. @throws StoreUnavailable */
  requireRoom(): void {
    if (this.#waiting.length >= MAX_WAITING) throw new StoreUnavailable('too many mails are waiting to be sent');
  }

  /** `write` gives nothing where there is no one to write to. */
  post({ requestId }: RequestContext, write: Errand['write']): void {
    if (!this.enabled) return;
    this.requireRoom();
    this.#waiting.push({ requestId, write });
    if (this.#workers.size >= AT_ONCE) return;
    const worker: Promise<void> = this.#work(() => this.#workers.delete(worker));
    this.#workers.add(worker);
  }

  /** For news of something that is done, which a full queue must not make look failed. */
  postIfRoom(context: RequestContext, mail: Mail): void {
    if (this.#waiting.length < MAX_WAITING) this.post(context, () => mail);
    else this.log.error({ requestId: context.requestId, code: 'EQUEUEFULL' }, 'mail was not delivered');
  }

  async close(): Promise<void> {
    await Promise.race([Promise.all(this.#workers), pause(DRAIN_LIMIT, this.#closed.signal)]);
    const dropped = this.#waiting.splice(0).length;
    if (dropped > 0) this.log.error({ dropped }, 'mail was not sent before shutdown');
    this.#closed.abort();
    for (const attempt of this.#attempts) attempt.abort();
    await Promise.all(this.#workers);
  }

  async #work(leave: () => void): Promise<void> {
    await pause(10, this.#closed.signal);
    for (let errand = this.#waiting.shift(); errand; errand = this.#waiting.shift()) {
      try {
        const mail = await errand.write();
        if (mail) await this.#deliver(mail);
      } catch (error) {
        this.log.error({ requestId: errand.requestId, ...causeOf(error) }, 'mail was not delivered');
      }
    }
    leave();
  }

  async #deliver(mail: Mail): Promise<void> {
    for (const wait of RETRY_AFTER) {
      try {
        return await this.#attempt(mail);
      } catch (error) {
        if (!mayPassLater(error) || !(await pause(wait, this.#closed.signal))) throw error;
      }
    }
    await this.#attempt(mail);
  }

  async #attempt({ tenant, to, letter }: Mail): Promise<void> {
    this.#closed.signal.throwIfAborted();
    const message = {
      // As objects, so that neither is parsed as a list of addresses.
      from: { name: tenant.settings.name, address: this.settings.mailFrom },
      to: { name: '', address: to },
      subject: letter.subject,
      text: asText(letter),
      html: asHtml(letter, tenant.settings),
      // RFC 3834 §5: no out-of-office replies.
      headers: { 'Auto-Submitted': 'auto-generated' },
    };
    const attempt = new AbortController();
    const timer = setTimeout(() => attempt.abort(), ATTEMPT_LIMIT);
    this.#attempts.add(attempt);
    try {
      await sendBySmtp(this.settings.smtpUrl ?? '', message, attempt.signal);
    } finally {
      clearTimeout(timer);
      this.#attempts.delete(attempt);
    }
  }
}
