import { join } from 'node:path';
import { Injectable } from '@nestjs/common';
import { type Aggregate, type DomainEvent, streamOf } from '#domain/core/aggregate';
import { NO_STREAM, type Position, StoreUnavailable } from '#event-log';
import { DataFolder } from '../runtime/data-folder.js';
import { Log } from '../runtime/log.js';
import { Deadline } from '../store/deadline.js';
import type { RequestContext } from '../store/request-context.js';
import { Store } from '../store/store.js';
import { Aggregates } from './aggregates.js';
import { LiveProjection } from './live-projection.js';
import { Projector } from './projector.js';
import type { View } from './view.js';

function ignoreOutage(error: unknown): void {
  if (!(error instanceof StoreUnavailable)) throw error;
}

@Injectable()
export class LiveModel {
  readonly #projector: Projector<LiveProjection>;

  /** May be behind the log. A request gets its view from `current`. */
  readonly view: View = {
    get: <S, E extends DomainEvent>(aggregate: Aggregate<S, E>, id: string) =>
      this.#tables.states.get(streamOf(aggregate, id))?.state as S | undefined,
    revisionOf: (stream) => this.#tables.states.get(stream)?.revision ?? NO_STREAM,
    ids: ({ category }, key, range) => this.#tables.states.ids(category, key, range),
    token: (jti) => this.#tables.tokens.get(jti),
    counted: (key, since, limit) => this.#tables.counts.latest(key, since, limit),
  };

  constructor(store: Store, folder: DataFolder, aggregates: Aggregates, log: Log) {
    this.#projector = new Projector(
      store.log,
      join(folder.readModels, 'live.db'),
      LiveProjection.kind(aggregates),
      log,
    );
  }

  get failure(): Error | undefined {
    return this.#projector.failure;
  }

  /**
   * A view that shows every write acknowledged, by any node, before the request began.
   *
   * @throws StoreUnavailable
   */
  async current({ head }: RequestContext): Promise<View> {
    await (head.reached ??= this.#projector.catchUp());
    return this.view;
  }

  /** For what must be served through an outage: current if the log answers soon, else the last known. */
  async currentOrLastKnown(): Promise<View> {
    await this.#projector.catchUp(new Deadline(700)).catch(ignoreOutage);
    return this.view;
  }

  catchUp(deadline?: Deadline): Promise<void> {
    return this.#projector.catchUp(deadline);
  }

  /** Waits for a write of this node's to show. It is durable already, so an outage now is no reason to fail it. */
  settle(position: Position, deadline: Deadline): Promise<void> {
    return this.#projector.reach(position, deadline).catch(ignoreOutage);
  }

  close(): Promise<void> {
    return this.#projector.close();
  }

  get #tables(): LiveProjection {
    return this.#projector.projection;
  }
}
