// Grantlog beside oidc-provider and the floor, in alternating rounds.
import * as jobs from './jobs.js';
import { startGrantlog, startOther } from './servers.js';
import { median, wrk } from './wrk.js';

const JOBS = [
  { name: 'client credentials, ES256', job: jobs.es256, hasFloor: true },
  { name: 'client credentials, RS256', job: jobs.rs256, hasFloor: true },
  { name: 'introspection', job: jobs.introspection },
  { name: 'rotating refresh', job: jobs.refresh },
];

/** Each server's results, one for each round. The order turns each round, so that none always follows the same other. */
export async function alternate(servers, job, { rounds, seconds }) {
  const results = servers.map(() => []);
  for (const server of servers)
    await wrk(server, await job(server), { seconds: Math.min(3, seconds) }).then(server.settle);
  for (let round = 0; round < rounds; round++) {
    for (let i = 0; i < servers.length; i++) {
      const index = (round + i) % servers.length;
      const server = servers[index];
      const result = await wrk(server, await job(server), { seconds });
      const putOff = await server.settle();
      results[index].push({ ...result, sustained: result.requests / (result.requests / result.rate + putOff) });
    }
  }
  return results;
}

export const rateOf = (results) => Math.round(median(results.map(({ rate }) => rate)));
export const ratiosOf = (ours, theirs) => ours.map(({ rate }, round) => rate / theirs[round].rate);

export async function compare(options, eventStoreUrl) {
  const [grantlog, peer, floor] = [
    await startGrantlog({ eventStoreUrl }),
    await startOther('peer'),
    await startOther('floor'),
  ];
  const rows = [];
  for (const { name, job, hasFloor } of JOBS) {
    const [ours, theirs, least] = await alternate(
      hasFloor && !eventStoreUrl ? [grantlog, peer, floor] : [grantlog, peer],
      job,
      options,
    );
    const ratios = ratiosOf(ours, theirs);
    rows.push({
      job: name,
      grantlog: rateOf(ours),
      'oidc-provider': rateOf(theirs),
      ratio: +median(ratios).toFixed(2),
      range: `${Math.min(...ratios).toFixed(2)} to ${Math.max(...ratios).toFixed(2)}`,
      'with indexing': +median(ours.map(({ sustained }, round) => sustained / theirs[round].sustained)).toFixed(2),
      'p99 ms': Math.round(median(ours.map(({ p99 }) => p99))),
      ...(least && { floor: rateOf(least), 'of floor': +median(ratiosOf(ours, least)).toFixed(2) }),
    });
  }
  await Promise.all([grantlog, peer, floor].map((server) => server.stop()));
  return rows;
}
