import type { AuditEvent, Heading } from '../messages.js';

/** Turns events into text one at a time, so that any number of them take the same memory. */
export interface Format {
  start(heading: Heading): string;
  event(event: AuditEvent): string;
  end(): string;
}
