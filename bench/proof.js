// Export and verify must run in memory that does not grow with the log: `node bench/proof.js [events]`.
// It measures a log of that many events and one of a tenth of them, and compares the peaks.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { bigLog, BIN, memoryOf, serve } from './big-log.js';

/** Ten times the events may take this much more memory, since a longer run fills caches and V8's young space. */
const MAX_RATIO = 1.5;
const SAMPLE_MS = 100;

/** Runs a command, and samples its resident memory and the server's. */
async function measure(args, server) {
  const started = performance.now();
  const env = { PATH: process.env.PATH, ...server?.env };
  const child = spawn(process.execPath, [BIN, ...args, '--json'], { env, stdio: ['ignore', 'pipe', 'inherit'] });
  const peak = { command: 0, server: 0 };
  const sampler = setInterval(() => {
    peak.server = Math.max(peak.server, server?.memory() ?? 0);
    if (child.exitCode === null) peak.command = Math.max(peak.command, memoryOf(child.pid));
  }, SAMPLE_MS);
  const [output, [code]] = await Promise.all([text(child.stdout), once(child, 'close')]);
  clearInterval(sampler);
  if (code !== 0) throw new Error(`grantlog ${args.join(' ')} failed: ${output}`);
  return { ...JSON.parse(output), seconds: (performance.now() - started) / 1000, peak };
}

async function run(count) {
  const log = await bigLog(count);
  try {
    const file = join(log.dataDir, 'log.jsonl');
    // The first start seals the log and builds the read models; the second is the one measured.
    await (await serve(log)).stop();
    const server = await serve(log);
    const exported = await measure(['audit', 'export', '--out', file], server).finally(() => server.stop());
    const verified = await measure(['audit', 'verify', file, '--seal', exported.seal]);
    if (verified.events < log.count) throw new Error(`Only ${verified.events} of ${log.count} events were verified.`);
    return {
      events: verified.events,
      'file MB': statSync(file).size / 2 ** 20,
      'export s': exported.seconds,
      'verify s': verified.seconds,
      'server peak MB': exported.peak.server,
      'export peak MB': exported.peak.command,
      'verify peak MB': verified.peak.command,
    };
  } finally {
    log.remove();
  }
}

const count = Number(process.argv[2] ?? 1_000_000);
if (!Number.isInteger(count) || count < 1000) throw new Error('Give a number of events, 1000 or more.');
const [small, large] = [await run(Math.round(count / 10)), await run(count)];

const rounded = (value) => Number(value.toFixed(2));
const rows = Object.keys(large).map((name) => [
  name,
  { small: rounded(small[name]), large: rounded(large[name]), ratio: rounded(large[name] / small[name]) },
]);
console.table(Object.fromEntries(rows));
for (const [name, { ratio }] of rows) {
  if (!name.includes('peak') || ratio <= MAX_RATIO) continue;
  console.error(`${name} grew ${ratio} times, which is over ${MAX_RATIO}.`);
  process.exitCode = 1;
}
