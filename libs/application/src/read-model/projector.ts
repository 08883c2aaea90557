import Database from 'better-sqlite3';
import { type EventLog, type Position, START, StoreUnavailable } from '#event-log';
import type { Log } from '../runtime/log.js';
import { pause } from '../runtime/pause.js';
import { Deadline } from '../store/deadline.js';
import { isCorrupt, ModelFile, type Projection, type ProjectionKind } from './model-file.js';

interface Waiter {
  readonly position: Position;
  readonly resolve: () => void;
  readonly reject: (error: Error) => void;
}

/** Keeps one read model following the log, and lets requests wait for it. */
export class Projector<P extends Projection> {
  readonly #stop = new AbortController();
  readonly #waiters = new Set<Waiter>();
  readonly #following: Promise<void>;
  #file: ModelFile<P>;
  /** Unknown until the checkpoint has been found in the log, and again after the subscription breaks. */
  #position: Position | undefined;
  #failure: Error | undefined;

  constructor(
    private readonly events: EventLog,
    private readonly path: string,
    private readonly kind: ProjectionKind<P>,
    private readonly log: Log,
  ) {
    this.#file = ModelFile.open(path, kind);
    this.#following = this.#keepFollowing();
  }

  /** Do not keep it across an `await`: a rebuild replaces it. */
  get projection(): P {
    return this.#file.projection;
  }

  /** Set once an event could not be applied. The model then stays where it is and refuses to be waited for. */
  get failure(): Error | undefined {
    return this.#failure;
  }

  /** Resolves once the model shows every write that any node acknowledged before the call. */
  async catchUp(deadline = new Deadline()): Promise<void> {
    await this.reach(await deadline.persist(() => this.events.head()), deadline);
  }

  /** @throws StoreUnavailable */
  async reach(position: Position, deadline = new Deadline()): Promise<void> {
    if (this.#failure) throw this.#stopped();
    if (this.#position !== undefined && this.#position >= position) return;
    let waiter: Waiter | undefined;
    try {
      await deadline.race(
        new Promise<void>((resolve, reject) => this.#waiters.add((waiter = { position, resolve, reject }))),
      );
    } finally {
      if (waiter) this.#waiters.delete(waiter);
    }
  }

  async close(): Promise<void> {
    this.#stop.abort();
    await this.#following;
    this.#file.close();
  }

  async #keepFollowing(): Promise<void> {
    const { signal } = this.#stop;
    for (let wait = 50; !signal.aborted; wait = Math.min(wait * 2, 1000)) {
      const started = performance.now();
      try {
        await this.#follow(signal);
      } catch (error) {
        if (signal.aborted) return;
        if (!this.#canGoOn(error)) return this.#fail(error as Error);
        if (performance.now() - started > 10_000) wait = 50;
        if (wait === 50)
          this.log.warn({ model: this.path, cause: (error as Error).message }, 'lost the event log; retrying');
      } finally {
        this.#position = undefined;
      }
      await pause(wait, signal);
    }
  }

  async #follow(signal: AbortSignal): Promise<void> {
    if (!(await this.#isFromThisLog())) this.#rebuild('it was built from another log');
    const after = this.#file.checkpoint?.position ?? START;
    this.#advance(after);
    for await (const page of this.events.follow(after, signal)) {
      this.#file.apply(page.events);
      this.#advance(page.position);
    }
  }

  async #isFromThisLog(): Promise<boolean> {
    const { checkpoint } = this.#file;
    if (!checkpoint) return true;
    const [event] = await this.events.readStream(checkpoint.stream, { from: checkpoint.revision, limit: 1 });
    return event?.id === checkpoint.id && event.position === checkpoint.position;
  }

  #advance(position: Position): void {
    this.#position = position;
    for (const waiter of this.#waiters) {
      if (waiter.position > position) continue;
      this.#waiters.delete(waiter);
      waiter.resolve();
    }
  }

  #rebuild(cause: string): void {
    this.log.warn({ model: this.path, cause }, 'rebuilding a read model');
    this.#file.close();
    this.#file = ModelFile.create(this.path, this.kind);
  }

  /** An outage or a full disk passes. An event that cannot be applied does not. */
  #canGoOn(error: unknown): boolean {
    if (isCorrupt(error)) this.#rebuild('its file is damaged');
    return (
      error instanceof StoreUnavailable ||
      (error instanceof Database.SqliteError && /^SQLITE_(FULL|IOERR|BUSY|CORRUPT|NOTADB)/.test(error.code))
    );
  }

  #fail(error: Error): void {
    this.#failure = error;
    this.log.fatal(
      { model: this.path, err: error },
      'a read model has stopped; this node is not ready and will not be',
    );
    for (const waiter of this.#waiters) waiter.reject(this.#stopped());
  }

  #stopped(): StoreUnavailable {
    return new StoreUnavailable(`a read model has stopped: ${this.#failure?.message}`);
  }
}

/** For a projection's `apply`: says which event it was. */
export function cannotApply(event: { type: string; stream: string; revision: number }, error: unknown): unknown {
  if (error instanceof Database.SqliteError) return error;
  return new Error(`cannot apply ${event.type} at ${event.stream}@${event.revision}: ${(error as Error).message}`);
}
