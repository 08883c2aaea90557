import { closeSync, mkdirSync, openSync, rmSync } from 'node:fs';
import { dirname } from 'node:path';
import Database from 'better-sqlite3';
import type { RecordedEvent } from '#event-log';

/** A read model that is kept in SQLite. */
export interface Projection {
  /** Runs inside the transaction that also moves the checkpoint. Throwing stops the model until a restart. */
  apply(events: readonly RecordedEvent[]): void;
  /** The transaction failed: drop whatever is kept in memory. */
  rolledBack?(): void;
}

export interface ProjectionKind<P extends Projection> {
  /** A file written under any other version is rebuilt. */
  readonly version: string;
  readonly schema: string;
  open(db: Database.Database): P;
}

/** The last event applied. Finding the same event in the log shows that the model was built from that log. */
export type Checkpoint = Pick<RecordedEvent, 'stream' | 'revision' | 'id' | 'position'>;

export function isCorrupt(error: unknown): boolean {
  return error instanceof Database.SqliteError && /^SQLITE_(CORRUPT|NOTADB)/.test(error.code);
}

/** A projection's file, with its checkpoint. */
export class ModelFile<P extends Projection> {
  readonly projection: P;
  readonly #db: Database.Database;
  readonly #commit: (events: readonly RecordedEvent[], checkpoint: Checkpoint) => void;
  #checkpoint: Checkpoint | undefined;

  /** A file that is damaged or of another version is replaced by an empty one. */
  static open<P extends Projection>(path: string, kind: ProjectionKind<P>): ModelFile<P> {
    try {
      return new ModelFile(path, kind);
    } catch (error) {
      if (!isCorrupt(error) && !(error instanceof OtherVersion)) throw error;
      return ModelFile.create(path, kind);
    }
  }

  static create<P extends Projection>(path: string, kind: ProjectionKind<P>): ModelFile<P> {
    for (const suffix of ['-wal', '-shm', '']) rmSync(path + suffix, { force: true });
    return new ModelFile(path, kind);
  }

  private constructor(path: string, kind: ProjectionKind<P>) {
    mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
    closeSync(openSync(path, 'a', 0o600));
    const db = (this.#db = new Database(path));
    try {
      db.pragma('journal_mode = WAL');
      // A power cut may undo the last commits, checkpoint and all. They are then replayed from the log.
      db.pragma('synchronous = NORMAL');
      this.#checkpoint = readCheckpoint(db, kind);
      this.projection = kind.open(db);
    } catch (error) {
      db.close();
      throw error;
    }
    const save = db.prepare('UPDATE model SET checkpoint = ?');
    this.#commit = db.transaction((events: readonly RecordedEvent[], checkpoint: Checkpoint) => {
      this.projection.apply(events);
      save.run(JSON.stringify(checkpoint));
    });
  }

  get checkpoint(): Checkpoint | undefined {
    return this.#checkpoint;
  }

  apply(events: readonly RecordedEvent[]): void {
    const last = events.at(-1);
    if (!last) return;
    const checkpoint = { stream: last.stream, revision: last.revision, id: last.id, position: last.position };
    try {
      this.#commit(events, checkpoint);
    } catch (error) {
      this.projection.rolledBack?.();
      throw error;
    }
    this.#checkpoint = checkpoint;
  }

  close(): void {
    this.#db.close();
  }
}

class OtherVersion extends Error {}

function readCheckpoint(
  db: Database.Database,
  { version, schema }: ProjectionKind<Projection>,
): Checkpoint | undefined {
  if (!db.prepare("SELECT 1 FROM sqlite_master WHERE name = 'model'").get()) {
    db.transaction(() => {
      db.exec(`CREATE TABLE model (version TEXT NOT NULL, checkpoint TEXT); ${schema}`);
      db.prepare('INSERT INTO model (version) VALUES (?)').run(version);
    })();
  }
  const row = db.prepare<[], { version: string; checkpoint: string | null }>('SELECT * FROM model').get();
  if (row?.version !== version) throw new OtherVersion();
  return row.checkpoint ? (JSON.parse(row.checkpoint) as Checkpoint) : undefined;
}
