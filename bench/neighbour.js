// How much a deployment slows down while another one writes to the same EventStoreDB.
// Usage: GRANTLOG_TEST_EVENTSTORE_URL=esdb://… node bench/neighbour.js [seconds a round] [neighbour's events a second]
import { randomBytes, randomUUID } from 'node:crypto';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { NO_STREAM, openEventLog } from '#event-log';
import { serve } from './big-log.js';

const ROUNDS = 3;
const CLIENTS = 16;
const BATCH = 20;

const [seconds = 5, rate = 2000] = process.argv.slice(2).map(Number);
const eventStoreUrl = process.env.GRANTLOG_TEST_EVENTSTORE_URL;
if (!eventStoreUrl || !(seconds > 0 && rate > 0)) {
  console.error('Set GRANTLOG_TEST_EVENTSTORE_URL to a database that may be filled. Arguments are positive numbers.');
  process.exit(1);
}

const newPrefix = () => `bench-${randomBytes(6).toString('hex')}`;
const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

const folder = mkdtempSync(join(tmpdir(), 'grantlog-bench-'));
const client = { id: 'service', secret: randomBytes(32).toString('hex') };
const entry = { client_id: client.id, type: 'm2m', client_secret: client.secret };
const file = { clients: [{ ...entry, access_token_signed_response_alg: 'ES256' }] };
writeFileSync(join(folder, 'grantlog.yaml'), JSON.stringify(file));
const server = await serve({
  admin: client,
  env: {
    GRANTLOG_DATA_DIR: join(folder, 'data'),
    GRANTLOG_CONFIG: join(folder, 'grantlog.yaml'),
    GRANTLOG_EVENTSTORE_URL: eventStoreUrl,
    GRANTLOG_STREAM_PREFIX: newPrefix(),
    GRANTLOG_MASTER_KEY: randomBytes(32).toString('base64'),
  },
});
const neighbour = await openEventLog({ dataDir: folder, eventStoreUrl, streamPrefix: newPrefix() });

async function askForTokens(end) {
  const times = [];
  const request = {
    method: 'POST',
    headers: { authorization: `Basic ${btoa(`${client.id}:${client.secret}`)}` },
    body: new URLSearchParams({ grant_type: 'client_credentials' }),
  };
  async function ask() {
    for (let started; (started = performance.now()) < end; times.push(performance.now() - started)) {
      const response = await fetch(`${server.env.GRANTLOG_ISSUER}/token`, request);
      const text = await response.text();
      if (!response.ok) throw new Error(`Status ${response.status}: ${text}`);
    }
  }
  await Promise.all(Array.from({ length: CLIENTS }, ask));
  return { tokens: times.length / seconds, p99: times.sort((a, b) => a - b)[Math.floor(times.length * 0.99)] };
}

/** Events of about the size of a token's. Resolves with the rate that it reached. */
async function writeAsNeighbour(end) {
  const [stream, started] = [`issuance-${randomUUID()}`, performance.now()];
  const event = () => ({ id: randomUUID(), type: 'Happened', data: { text: 'x'.repeat(600) }, metadata: {} });
  let written = 0;
  while (performance.now() < end) {
    await neighbour.append(stream, NO_STREAM + written, Array.from({ length: BATCH }, event));
    written += BATCH;
    const early = started + (written / rate) * 1000 - performance.now();
    if (early > 0) await sleep(early);
  }
  return written / seconds;
}

async function round(busy) {
  const end = performance.now() + seconds * 1000;
  const [result, foreign] = await Promise.all([askForTokens(end), busy ? writeAsNeighbour(end) : 0]);
  return { ...result, foreign };
}

try {
  await round(true);
  const pairs = [];
  for (let i = 0; i < ROUNDS; i++) pairs.push({ alone: await round(false), beside: await round(true) });
  const of = (read) => median(pairs.map(read));
  console.log(`Medians of ${ROUNDS} pairs of ${seconds} s rounds, with ${CLIENTS} clients.`);
  console.log(`The neighbour wrote ${of(({ beside }) => beside.foreign).toFixed(0)} events a second.`);
  for (const [key, label] of Object.entries({ tokens: 'tokens a second', p99: '99th percentile, ms' })) {
    const [alone, beside] = ['alone', 'beside'].map((side) => of((pair) => pair[side][key]).toFixed(0));
    const ratio = of((pair) => pair.beside[key] / pair.alone[key]).toFixed(2);
    console.log(`${label}: ${alone} alone, ${beside} beside it, ratio ${ratio}`);
  }
} finally {
  await Promise.all([server.stop(), neighbour.close()]);
  rmSync(folder, { recursive: true, force: true });
}
