import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { SEALS } from '#domain/proof/seal';
import type { TenantKey } from '#domain/tenant/tenant-key';
import { Refused } from '../store/refused.js';
import type { RequestContext } from '../store/request-context.js';
import { Store } from '../store/store.js';
import { EVENT_VERSION } from '../store/stored-event.js';
import { lineOf } from './lines.js';
import { SealKey } from './seal-key.js';
import { sealedLog } from './sealed-log.js';
import { Sealer } from './sealer.js';
import type { SignedRecord } from './signed-record.js';
import { TenantExtract } from './tenant-extract.js';

const CHUNK_CHARACTERS = 64_000;
/** An extract of a small tenant still reports its progress, and so learns when its caller has gone. */
const CHUNK_EVENTS = 2000;
/** Each one reads the whole log. */
const MAX_AT_ONCE = 4;

export interface ExportChunk {
  /** Whole lines. */
  readonly lines: string;
  /** How much of the log has been read, from 0 to 1. */
  readonly fraction: number;
  /** The export's latest seal so far. */
  readonly seal: SignedRecord | undefined;
}

/** Writes the log, or one tenant's part of it, in the format of docs/proof.md. It reads only as fast as it is read. */
@Injectable()
export class LogExporter {
  #running = 0;

  constructor(
    private readonly store: Store,
    private readonly sealer: Sealer,
    private readonly sealKey: SealKey,
  ) {}

  async *export(context: RequestContext, tenant?: TenantKey): AsyncGenerator<ExportChunk> {
    if (this.#running >= MAX_AT_ONCE) {
      throw new Refused('too_many_requests', `this node is already running ${MAX_AT_ONCE} exports`, 10);
    }
    this.#running += 1;
    try {
      yield* this.#chunks(context, tenant);
    } finally {
      this.#running -= 1;
    }
  }

  async latestSeal(context: RequestContext, tenant?: TenantKey): Promise<SignedRecord> {
    let latest = tenant ? undefined : await this.sealer.sealAll();
    if (tenant) for await (const { seal } of this.export(context, tenant)) latest = seal;
    return latest ?? nothingSealed();
  }

  async *#chunks({ actor, requestId }: RequestContext, tenant: TenantKey | undefined): AsyncGenerator<ExportChunk> {
    const metadata = { version: EVENT_VERSION, time: Date.now(), actor, requestId };
    const through = (await this.sealer.sealAll()) ?? nothingSealed();
    const { signer } = this.sealKey;
    const extract = tenant && new TenantExtract(tenant, signer);
    let seal: SignedRecord | undefined;
    let [lines, read, reported] = ['', 0, 0];

    for await (const step of sealedLog(this.store, through)) {
      const kept = extract ? extract.take(step) : step;
      if (kept) lines += `${lineOf(kept.seal ?? kept.event)}\n`;
      seal = kept?.seal ?? seal;
      if (step.event) read += 1;
      if (lines.length < CHUNK_CHARACTERS && read - reported < CHUNK_EVENTS) continue;
      yield { lines, fraction: read / through.data.total, seal };
      [lines, reported] = ['', read];
    }
    const end = signer.end({ id: randomUUID(), stream: extract?.stream ?? SEALS.category, metadata }, seal);
    yield { lines: `${lines}${lineOf(end)}\n`, fraction: 1, seal };
  }
}

function nothingSealed(): never {
  throw new Refused('failed_precondition', 'there is no event to seal');
}
