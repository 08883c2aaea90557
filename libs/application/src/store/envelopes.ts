import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import type { About, Sealed } from '#domain/core/aggregate';
import type { EventMetadata } from '#domain/core/metadata';
import { tenantIdOf } from '#domain/tenant/tenant-key';
import { PersonKeys } from '../keys/person-keys.js';
import { Vault } from '../keys/vault.js';
import type { Origin, RequestContext } from './request-context.js';
import { EVENT_VERSION } from './stored-event.js';

/** Makes the metadata that goes with an event. */
@Injectable()
export class Envelopes {
  /** A service asks for tokens from the same address again and again. */
  readonly #machineOrigins = new LRUCache<string, Sealed>({ max: 1000 });

  constructor(
    private readonly vault: Vault,
    private readonly personKeys: PersonKeys,
  ) {}

  async metadata(context: RequestContext, about: About, time: number): Promise<EventMetadata> {
    const { actor, requestId, reason, idempotencyKey, origin } = context;
    const owner = actor.kind === 'user' ? actor.id : context.administrative ? undefined : about.subject;
    return {
      version: EVENT_VERSION,
      time,
      actor,
      requestId,
      tenant: about.tenant ? tenantIdOf(about.tenant) : undefined,
      tenantKey: about.tenant ?? undefined,
      client: about.client ?? undefined,
      subject: about.subject ?? undefined,
      session: about.session ?? undefined,
      reason,
      idempotencyKey,
      origin:
        origin && (owner ? await this.#personal(origin, owner) : this.#impersonal(origin, actor.kind === 'client')),
    };
  }

  /** Nothing if the event has no origin, or its owner has been erased. */
  async originOf({ origin }: EventMetadata): Promise<Origin | undefined> {
    if (!origin) return undefined;
    const cipher = origin.owner ? await this.personKeys.find(origin.owner) : this.vault.cipher('origin');
    return cipher?.openJson<Origin>(origin.sealed);
  }

  async #personal(origin: Origin, owner: string): Promise<EventMetadata['origin']> {
    const cipher = await this.personKeys.find(owner);
    return cipher && { owner, sealed: cipher.sealJson(origin) };
  }

  #impersonal(origin: Origin, machine: boolean): EventMetadata['origin'] {
    const text = JSON.stringify(origin);
    let sealed = machine ? this.#machineOrigins.get(text) : undefined;
    if (!sealed) {
      sealed = this.vault.cipher('origin').seal(text);
      if (machine) this.#machineOrigins.set(text, sealed);
    }
    return { sealed };
  }
}
