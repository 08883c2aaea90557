// npm run bench -- --help
import { writeFileSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { ready } from '../scripts/ready.js';

const USAGE = `npm run bench -- [part...] [--rounds 5] [--seconds 5] [--events 1000000] [--chart FILE.svg]

  embedded     Grantlog beside oidc-provider and bare Fastify (the default)
  eventstore   the same on the EventStoreDB that GRANTLOG_TEST_EVENTSTORE_URL names
  logins       logins beside bare argon2, and tokens during a flood of logins
  history      a tenth of --events against all of them`;

const number = (fallback) => ({ type: 'string', default: fallback });
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    rounds: number('5'),
    seconds: number('5'),
    events: number('1000000'),
    chart: { type: 'string' },
    help: { type: 'boolean' },
  },
});
const options = { rounds: Number(values.rounds), seconds: Number(values.seconds), events: Number(values.events) };
const eventStoreUrl = process.env.GRANTLOG_TEST_EVENTSTORE_URL;

const PARTS = {
  embedded: async () => (await import('./speed/compare.js')).compare(options),
  eventstore: async () => (await import('./speed/compare.js')).compare(options, eventStoreUrl),
  logins: async () => (await import('./speed/logins.js')).logins(options),
  history: async () => (await import('./speed/history.js')).history(options),
};
const parts = positionals.length > 0 ? positionals : ['embedded'];
const understood =
  parts.every((part) => Object.hasOwn(PARTS, part)) &&
  Object.values(options).every((value) => Number.isInteger(value) && value > 0);
if (values.help || !understood || (parts.includes('eventstore') && !eventStoreUrl)) {
  console.log(USAGE);
  process.exit(values.help ? 0 : 1);
}

ready();
console.log(
  `${availableParallelism()} cores (${cpus()[0]?.model}), Node ${process.version}, medians of ${options.rounds} rounds of ${options.seconds} s`,
);
const results = {};
try {
  for (const part of parts) {
    console.log(`\n${part}`);
    console.table((results[part] = await PARTS[part]()));
  }
} catch (error) {
  console.error(error.message);
  process.exit(1);
}
if (values.chart) writeFileSync(values.chart, (await import('./speed/chart.js')).chart(results));
