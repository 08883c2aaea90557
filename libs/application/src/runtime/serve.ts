import { once, setMaxListeners } from 'node:events';
import { join } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { StoreMisconfigured } from '#event-log';
import { Metrics } from '#platform/metrics/metrics';
import { listenForScrapes } from '#platform/metrics/metrics-listener';
import { createLog, type Log } from '#platform/process/log';
import { pause } from '#platform/process/pause';
import { StartupError } from '#platform/process/startup-error';
import { Readiness } from '#platform/read-model/readiness';
import { checkExposure } from '#platform/settings/check-exposure';
import { Settings } from '#platform/settings/settings';
import { variableDoubts } from '#platform/settings/variable-doubts';
import { readDeploymentFile } from '../directory/deployment/file/deployment-file.js';
import { boot, patiently } from './boot.js';
import { Core } from './core.js';
import { Demo } from './demo.js';

export interface RunningApp {
  /** Takes no more requests, and resolves once those under way are answered. */
  close(): Promise<void>;
}

export interface App {
  readonly name: string;
  readonly listener: 'http' | 'grpc';
  /** Until `Readiness.phase` is `serving`, it must answer health checks, and refuse all that needs the log. */
  start(core: Core): Promise<RunningApp>;
}

/** A quick start listens only when it is ready. A slow one listens meanwhile, so that liveness probes pass. */
const LISTEN_AFTER_MS = 3000;
const DRAIN_MS = 20_000;

/** Runs apps in this process until SIGTERM or SIGINT, and then ends the process. */
export async function serve(apps: readonly App[]): Promise<never> {
  // On a machine with memory to spare, V8 would let garbage grow to three times what is in use before it collects.
  setFlagsFromString('--heap-growing-percent=20');
  // What a request makes often outlives one collection, so V8 would make it in old space and collect that thrice as often.
  setFlagsFromString('--no-allocation-site-pretenuring');
  const stop = new AbortController();
  // Every background job listens, which Node would report as a leak.
  setMaxListeners(0, stop.signal);
  for (const name of ['SIGTERM', 'SIGINT']) process.on(name, () => stop.abort());
  try {
    await run(apps, stop.signal);
    process.exit(0);
  } catch (error) {
    console.error(error instanceof StartupError || error instanceof StoreMisconfigured ? error.message : error);
    process.exit(1);
  }
}

async function run(apps: readonly App[], signal: AbortSignal): Promise<void> {
  const stopped = once(signal, 'abort');
  const settings = new Settings(process.env);
  const log = createLog(settings);
  for (const warning of variableDoubts(process.env, 'server')) log.warn(warning);
  const file = settings.configFile ? readDeploymentFile(settings.configFile, process.env) : undefined;
  for (const warning of file?.source.warnings ?? []) log.warn(warning);
  const listeners = [...apps.map(({ listener }) => settings[listener]), settings.metrics];
  checkExposure(
    settings,
    listeners.filter((listener) => listener !== undefined),
    log,
  );

  // With EventStoreDB the folder holds only read models, so apps that run alone can share a machine and a setting.
  const alone = settings.eventStoreUrl && apps.length === 1 ? apps[0]?.name : undefined;
  const core = await Core.open(settings, log, alone && join(settings.dataDir, alone));
  const metrics = await startMetrics(core, settings);
  const booted = Promise.race([boot(core, file, signal), stopped]);
  await Promise.race([booted, pause(LISTEN_AFTER_MS, signal)]);
  const running = signal.aborted ? [] : await Promise.all(apps.map((app) => app.start(core)));
  await booted;

  let jobs: Promise<void>[] = [];
  if (!signal.aborted) {
    if (core.get(Demo).allowed)
      await patiently(core, signal, () => core.get(Demo).prepare((text) => console.log(text)));
    core.get(Readiness).phase = 'serving';
    jobs = startJobs(core, log, signal);
    log.info({ issuer: settings.issuer.url, apps: apps.map(({ name }) => name) }, 'ready');
  }

  await stopped;
  log.info('stopping');
  core.get(Readiness).phase = 'stopping';
  const drained = Promise.all([...running.map((app) => app.close()), ...jobs]).then(() => true);
  const waiting = new AbortController();
  if (!(await Promise.race([drained, pause(DRAIN_MS, waiting.signal).then(() => false)]))) {
    log.warn('gave up waiting for the requests under way');
  }
  waiting.abort();
  await metrics?.close();
  await core.close();
}

/** Before the boot, so that its appends are counted and a long replay can be watched. */
async function startMetrics(core: Core, { metrics }: Settings): Promise<RunningApp | undefined> {
  if (!metrics) return undefined;
  return listenForScrapes(core.get(Metrics), metrics).catch((error: unknown) => {
    throw cannotListen('GRANTLOG_METRICS_PORT', metrics, error);
  });
}

function startJobs(core: Core, log: Log, signal: AbortSignal): Promise<void>[] {
  return core.jobs.map(async (job) => {
    do {
      try {
        return await job.run(signal);
      } catch (error) {
        if (!signal.aborted) log.error({ job: job.constructor.name, err: error }, 'a job failed; starting it again');
      }
    } while (await pause(5000, signal));
  });
}

/** For an app's `start`: a port that cannot be had is the operator's to mend. */
export function cannotListen(
  setting: string,
  { host, port }: { host: string; port: number },
  error: unknown,
): StartupError {
  const { code, message } = error as NodeJS.ErrnoException;
  const cause = code === 'EADDRINUSE' || message.includes('EADDRINUSE') ? 'it is in use' : message;
  return new StartupError(`Cannot listen on ${host}:${port}: ${cause}. Set ${setting} to another port.`);
}
