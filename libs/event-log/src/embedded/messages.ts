import type { EncodedEvent } from '../encode.js';

export type Write =
  | {
      readonly kind: 'append';
      readonly stream: string;
      readonly expectedRevision: number;
      readonly events: readonly EncodedEvent[];
    }
  | { readonly kind: 'tombstone'; readonly stream: string };

/** A number is the position of the write's last row, whether it was written now or before. */
export type Outcome = number | 'conflict' | 'tombstoned';

export type Request = readonly Write[] | 'scrub' | 'close';

/** One for each request, in order. `before` is the head that the writes found. */
export type Reply = { readonly before: number; readonly outcomes: readonly Outcome[] } | { readonly failure: string };
