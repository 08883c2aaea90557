// A server's preload. While the file that GRANTLOG_TEST_FAULTS names exists, some appends go wrong, in an order that the
// seed in the file decides.
import { existsSync, readFileSync } from 'node:fs';
import { randomFrom } from './random.js';

export default async function failSomeAppends(internals) {
  const [{ Store }, { StoreUnavailable }] = await Promise.all([internals.store(), internals.eventLog()]);
  const file = process.env.GRANTLOG_TEST_FAULTS;
  const { append } = Store.prototype;
  let random;

  Store.prototype.append = async function (...args) {
    if (!existsSync(file)) return append.apply(this, args);
    const roll = (random ??= randomFrom(Number(readFileSync(file, 'utf8'))))(100);
    if (roll < 6) throw new StoreUnavailable('the append failed');
    const appended = await append.apply(this, args);
    if (roll < 12) throw new StoreUnavailable('the append was written, and timed out');
    // It was written and timed out, and is resent.
    return roll < 20 ? append.apply(this, args) : appended;
  };
}
