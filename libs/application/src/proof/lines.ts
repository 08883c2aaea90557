import { hash } from 'node:crypto';
import type { Segment } from '#domain/proof/seal';
import type { RecordedEvent } from '#event-log';

/** An event without its position, which differs from store to store. */
export type PlacedEvent = Omit<RecordedEvent, 'position'>;

const ID_BYTES = 16;
const MARK_BYTES = 8;
const ENTRY_BYTES = ID_BYTES + MARK_BYTES;

/** An event's line in an export. Seals hash these very bytes, so their layout can never change. */
export function lineOf({ id, stream, revision, type, metadata, data }: PlacedEvent): string {
  return JSON.stringify({ id, stream, revision, type, metadata, data });
}

export function sha256(bytes: string | Buffer): Buffer {
  return hash('sha256', bytes, 'buffer');
}

export function digestOf(hashes: readonly Buffer[]): string {
  return sha256(Buffer.concat(hashes)).toString('base64url');
}

/** As much of an event's hash as its entry in a seal holds. */
export function markOf(eventHash: Buffer): string {
  return eventHash.toString('hex', 0, MARK_BYTES);
}

export interface Entry {
  readonly id: string;
  readonly mark: string;
}

export function readEntries(entries: string): Entry[] {
  const bytes = Buffer.from(entries, 'base64url');
  return Array.from({ length: Math.floor(bytes.length / ENTRY_BYTES) }, (_, index) => {
    const at = index * ENTRY_BYTES;
    return {
      id: bytes.toString('hex', at, at + ID_BYTES).replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-'),
      mark: bytes.toString('hex', at + ID_BYTES, at + ENTRY_BYTES),
    };
  });
}

/** Gathers the events that one seal will cover. */
export class SegmentBuilder {
  readonly #hashes: Buffer[] = [];
  #entries = '';
  #last: Segment['last'] = { stream: '', revision: 0 };

  get size(): number {
    return this.#hashes.length;
  }

  add(event: PlacedEvent, eventHash = sha256(lineOf(event))): void {
    this.#hashes.push(eventHash);
    this.#entries += event.id.replaceAll('-', '') + markOf(eventHash);
    this.#last = { stream: event.stream, revision: event.revision };
  }

  build(): Segment {
    const entries = Buffer.from(this.#entries, 'hex').toString('base64url');
    return { last: this.#last, digest: digestOf(this.#hashes), entries };
  }
}
