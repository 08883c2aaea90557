import { setTimeout as sleep } from 'node:timers/promises';

/** Repeats a check until it stops throwing, for what a background job does. */
export async function eventually<T>(check: () => T | Promise<T>, timeout = 30_000): Promise<T> {
  for (const deadline = Date.now() + timeout; ; await sleep(50)) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}
