// How long a token's history takes, and how much memory a rebuild takes, on a large log.
// Usage: node bench/audit.js [events]
import { statSync } from 'node:fs';
import { cpus } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { call } from '../dist/apps/cli/src/api/api.js';
import { bigLog, serve } from './big-log.js';

const TARGET_MS = 50;
const HOUR = 3_600_000;
const count = Number(process.argv[2] ?? 1_000_000);
if (!Number.isInteger(count) || count < 1000) throw new Error('Give the number of events: 1000 or more.');

const report = (label, text) => console.log(`${label.padEnd(34)} ${text}`);
const secondsSince = (start) => `${((performance.now() - start) / 1000).toFixed(1)} s`;

/** One call after another, timed by the caller: so each figure includes the round trip and the bearer check. */
async function latency(label, requests, rpc, check) {
  const times = [];
  for (const request of requests) {
    const start = performance.now();
    const answer = await call(rpc, request);
    times.push(performance.now() - start);
    if (!check(answer)) throw new Error(`${label}: wrong answer to ${JSON.stringify(request)}`);
  }
  times.sort((a, b) => a - b);
  const at = (share) => times[Math.ceil(share * times.length) - 1];
  report(label, `median ${at(0.5).toFixed(1)} ms, p99 ${at(0.99).toFixed(1)} ms, of ${times.length}`);
  return at(0.99);
}

async function untilIndexed() {
  for (;;) {
    try {
      return await call('AuditService/SearchEvents', { page_size: 1 });
    } catch (error) {
      if (error.status !== 'UNAVAILABLE') throw error;
      await sleep(100);
    }
  }
}

/** The server's highest resident memory in each quarter of a rebuild. */
async function rebuild(server) {
  const samples = [server.memory()];
  const sampler = setInterval(() => samples.push(server.memory()), 250);
  const start = performance.now();
  await call('MaintenanceService/RebuildProjections', {}, { timeoutMs: HOUR }).finally(() => clearInterval(sampler));
  report('rebuild of all read models', secondsSince(start));
  const quarters = [0, 1, 2, 3].map((i) =>
    samples.slice(Math.floor((i * samples.length) / 4), Math.ceil(((i + 1) * samples.length) / 4)),
  );
  const peaks = quarters.map((quarter) => Math.max(...quarter).toFixed(0));
  report('  memory before; in each quarter', `${samples[0].toFixed(0)} MB; ${peaks.join(', ')} MB`);
}

report('machine', `${cpus().length} × ${cpus()[0].model}, Node ${process.version}`);
let start = performance.now();
const log = await bigLog(count);
report(`log of ${log.count.toLocaleString('en')} events`, `built in ${secondsSince(start)}`);
let server;
try {
  start = performance.now();
  server = await serve(log);
  for (const name of Object.keys(process.env)) if (name.startsWith('GRANTLOG_')) delete process.env[name];
  Object.assign(process.env, server.env);
  await untilIndexed();
  report('first start, until indexed', secondsSince(start));
  const megabytes = (...path) => (statSync(join(log.dataDir, ...path)).size / 2 ** 20).toFixed(0);
  report('files', `log ${megabytes('events.db')} MB, index ${megabytes('read-models', 'audit.db')} MB`);
  await rebuild(server);

  const [people, machines] = [log.jtis, log.machineJtis].map((jtis) => jtis.map((token) => ({ token })));
  const slowest = Math.max(
    await latency(
      "history of a person's token",
      people,
      'AuditService/GetHistory',
      ({ events }) => events.length === 20,
    ),
    await latency(
      'history of a machine token',
      machines,
      'AuditService/GetHistory',
      ({ events }) => events.length === 2,
    ),
  );
  await latency('a token as of now', people, 'AuditService/GetTokenAsOf', ({ verdict }) => !verdict.active);
  report(`history under ${TARGET_MS} ms at p99`, slowest < TARGET_MS ? 'yes' : 'NO');
  if (slowest >= TARGET_MS) process.exitCode = 1;
} finally {
  await server?.stop();
  log.remove();
}
