import { randomBytes } from 'node:crypto';
import { rmSync } from 'node:fs';
import { open, realpath, rename, stat } from 'node:fs/promises';
import { Failure } from '../frame/failure.js';
import { write } from '../frame/output.js';

type Pieces = AsyncIterable<string | Uint8Array>;

export const STANDARD = '-';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Writes a file that only its owner can read. It gets its name once it is whole and on disk, and not before. */
export async function writeWholeFile(path: string, pieces: Pieces): Promise<void> {
  if (path === STANDARD) {
    for await (const piece of pieces) await write(piece);
    return;
  }
  try {
    const existing = await stat(path).catch(() => undefined);
    if (existing?.isDirectory()) throw new Failure(`${path} is a folder. Give the name of a file.`);
    // A pipe or a device must be written to, not replaced.
    if (existing && !existing.isFile()) await pour(path, 'w', pieces);
    else await replace(existing ? await realpath(path) : path, pieces);
  } catch (error) {
    if (!(error instanceof Error && 'syscall' in error)) throw error;
    throw new Failure(`Cannot write ${path}: ${causeOf(error)}.`);
  }
}

/** Of `ENOENT: no such file or directory, open 'x'`, the part for people. */
export function causeOf(error: Error): string {
  return /^\w+: ([^,]+)/.exec(error.message)?.[1] ?? error.message;
}

async function replace(path: string, pieces: Pieces): Promise<void> {
  const partial = `${path}.${randomBytes(4).toString('hex')}.partial`;
  const discard = () => rmSync(partial, { force: true });
  const interrupted = (signal: NodeJS.Signals) => {
    discard();
    process.kill(process.pid, signal);
  };
  for (const signal of SIGNALS) process.once(signal, interrupted);
  try {
    await pour(partial, 'wx', pieces);
    await rename(partial, path);
  } finally {
    for (const signal of SIGNALS) process.off(signal, interrupted);
    discard();
  }
}

async function pour(path: string, flags: 'w' | 'wx', pieces: Pieces): Promise<void> {
  const file = await open(path, flags, 0o600);
  try {
    for await (const piece of pieces) await file.writeFile(piece);
    if (flags === 'wx') await file.sync();
  } finally {
    await file.close();
  }
}
