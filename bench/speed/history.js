// The same server on a short log and on one ten times as long.
import { bigLog, memoryOf } from '../big-log.js';
import { alternate, rateOf, ratiosOf } from './compare.js';
import * as jobs from './jobs.js';
import { startGrantlog } from './servers.js';
import { median } from './wrk.js';

async function restartedOn(count) {
  const log = await bigLog(count);
  process.once('exit', log.remove);
  const first = await startGrantlog(log);
  await first.settle();
  await first.stop();
  return startGrantlog(log);
}

export async function history(options) {
  const counts = [options.events / 10, options.events];
  const servers = [await restartedOn(counts[0]), await restartedOn(counts[1])];
  const row = (figure, values, ratio = values[1] / values[0]) => ({
    figure,
    [counts[0]]: values[0],
    [counts[1]]: values[1],
    ratio: +ratio.toFixed(2),
  });
  const memory = () => servers.map(({ pid }) => Math.round(memoryOf(pid)));

  const rows = [
    row(
      'restart, seconds',
      servers.map(({ startSeconds }) => +startSeconds.toFixed(2)),
    ),
    row('resident MB at start', memory()),
  ];
  for (const name of ['es256', 'introspection', 'refresh']) {
    const results = await alternate(servers, jobs[name], options);
    rows.push(row(`${name} a second`, results.map(rateOf), median(ratiosOf(results[1], results[0]))));
  }
  rows.push(row('resident MB after the load', memory()));
  await Promise.all(servers.map((server) => server.stop()));
  return rows;
}
