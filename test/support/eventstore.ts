import { randomBytes } from 'node:crypto';

export { startCluster, startEventStore } from './eventstore-server.js';
export type { EventStoreCluster, EventStoreNode } from './eventstore-server.js';

/** Keeps a test's streams apart from every other run's on a shared server. */
export function randomStreamPrefix() {
  return `test-${randomBytes(6).toString('hex')}`;
}

/** A suite for the server that GRANTLOG_TEST_EVENTSTORE_URL names. Others may be using it: never stop or scavenge it. */
export function describeWithEventStore(name: string, suite: (url: string) => void) {
  describeWith('GRANTLOG_TEST_EVENTSTORE_URL', "an EventStoreDB's connection string", name, suite);
}

/** A suite that starts servers of its own, with `startEventStore` or `startCluster`. */
export function describeWithOwnEventStore(name: string, suite: () => void) {
  describeWith('GRANTLOG_TEST_EVENTSTORE_BIN', 'the path of an eventstored executable', name, () => suite());
}

function describeWith(variable: string, meaning: string, name: string, suite: (value: string) => void) {
  const value = process.env[variable];
  if (value) return describe(name, () => suite(value));
  // Not the console, which jest drops when all of a file's tests are skipped.
  process.stderr.write(`NOT RUN: ${name}. Set ${variable} to ${meaning}.\n`);
  describe.skip(name, () => suite(''));
}
