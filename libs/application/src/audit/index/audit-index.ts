import { join } from 'node:path';
import { Injectable } from '@nestjs/common';
import { StoreUnavailable } from '#event-log';
import { Projector } from '../../read-model/projector.js';
import { DataFolder } from '../../runtime/data-folder.js';
import { Log } from '../../runtime/log.js';
import { Readiness } from '../../runtime/readiness.js';
import { Deadline } from '../../store/deadline.js';
import { Store } from '../../store/store.js';
import { AuditTable } from './audit-table.js';
import { Pace } from './pace.js';

/** How long a query waits for the index, as long as the log answers and the index moves on. */
const CATCH_UP_MS = 20_000;

/** The read model that only audit queries wait for. It does nothing until it is started or asked. */
@Injectable()
export class AuditIndex {
  readonly #pace = new Pace();
  #projector: Projector<AuditTable> | undefined;

  constructor(
    private readonly store: Store,
    private readonly folder: DataFolder,
    private readonly log: Log,
    readiness: Readiness,
  ) {
    readiness.require(() => this.#projector?.failure && 'the audit index has stopped; see the log');
  }

  start(): Projector<AuditTable> {
    const path = join(this.folder.readModels, 'audit.db');
    return (this.#projector ??= new Projector(this.#pace.paced(this.store.log), path, AuditTable.kind, this.log));
  }

  /**
   * The index, once it shows every write that was acknowledged before the call.
   *
   * @throws StoreUnavailable
   */
  current(): Promise<AuditTable> {
    const projector = this.start();
    return this.#pace.urgently(async () => {
      const giveUpAt = performance.now() + CATCH_UP_MS;
      const head = await new Deadline().persist(() => this.store.log.head());
      for (;;) {
        const before = projector.projection.last;
        try {
          await projector.reach(head);
          return projector.projection;
        } catch (error) {
          const { last } = projector.projection;
          if (last === before) throw error;
          if (performance.now() > giveUpAt) {
            throw new StoreUnavailable(`the audit index is catching up, and has ${last} events so far; try again`);
          }
        }
      }
    });
  }

  async close(): Promise<void> {
    await this.#projector?.close();
  }
}
