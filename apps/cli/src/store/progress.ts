import type { CopyProgress } from '#event-log';

/** Reports on standard error: in place at a terminal, and elsewhere a line every few seconds. */
export function showProgress() {
  const { isTTY } = process.stderr;
  let shown = { phase: '', at: 0 };
  return {
    update: ({ phase, fraction, found, copied }: CopyProgress): void => {
      const at = performance.now();
      if (phase === shown.phase && at - shown.at < (isTTY ? 100 : 5000)) return;
      shown = { phase, at };
      const doing = phase === 'checking' ? 'Checking the target' : 'Copying';
      const line = `${doing}: ${Math.floor(fraction * 100)}%, ${found + copied} events`;
      process.stderr.write(isTTY ? `\r${line}\x1b[K` : `${line}\n`);
    },
    end: (): void => {
      if (isTTY && shown.phase) process.stderr.write('\r\x1b[K');
    },
  };
}
