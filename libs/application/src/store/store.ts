import { type Appended, type EventLog, type NewEvent, type RecordedEvent, type StreamRange } from '#event-log';
import { Deadline } from './deadline.js';

/** The event log, with the time limit and the resending that requests need. */
export class Store {
  constructor(readonly log: EventLog) {}

  /** After a timeout it resends the very same batch at the same revision, which the log writes at most once. */
  append(stream: string, revision: number, events: readonly NewEvent[], deadline = new Deadline()): Promise<Appended> {
    return deadline.persist(() => this.log.append(stream, revision, events));
  }

  read(stream: string, range: StreamRange): Promise<RecordedEvent[]> {
    return new Deadline().persist(() => this.log.readStream(stream, range));
  }

  /** A whole stream, a page at a time. */
  async *events(stream: string, from = 0): AsyncGenerator<RecordedEvent> {
    for (const limit = 500; ; from += limit) {
      const events = await this.read(stream, { from, limit });
      yield* events;
      if (events.length < limit) return;
    }
  }

  tombstone(stream: string): Promise<void> {
    return new Deadline().persist(() => this.log.tombstone(stream));
  }
}
