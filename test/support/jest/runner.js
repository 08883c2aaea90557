// Runs a suite with jest-circus, but on Node's own module loader instead of in jest's sandbox. So a worker loads and warms
// up each package and source file once, not once for each suite. Suites and their helpers are still loaded afresh.
import { createRequire, register } from 'node:module';
import { pathToFileURL } from 'node:url';
import { ModernFakeTimers } from '@jest/fake-timers';
import { ModuleMocker } from 'jest-mock';
import { optimiseLate } from '../processes/optimise-late.js';

const require = createRequire(import.meta.url);
const runWithCircus = require('jest-circus/runner').default;

optimiseLate();
register('./typescript-hooks.js', import.meta.url);

const mocker = new ModuleMocker(globalThis);
const timers = new ModernFakeTimers({ global: globalThis, config: { fakeTimers: {} } });
globalThis.jest = {
  fn: mocker.fn.bind(mocker),
  spyOn: mocker.spyOn.bind(mocker),
  restoreAllMocks: () => mocker.restoreAllMocks(),
  useFakeTimers: (options) => timers.useFakeTimers(options),
  useRealTimers: () => timers.useRealTimers(),
  advanceTimersByTimeAsync: (ms) => timers.advanceTimersByTimeAsync(ms),
};

let suites = 0;
/** As much of jest's runtime as jest-circus uses. */
const runtime = {
  // This is jest-circus itself, which keeps a suite's tests in its module and its listeners in a global.
  requireInternalModule(path) {
    delete require.cache[path];
    delete globalThis[Symbol.for('EVENT_HANDLERS')];
    return require(path);
  },
  requireModule: require,
  unstable_shouldLoadAsEsm: () => true,
  unstable_importModule: (path) => import(`${pathToFileURL(path)}?suite=${++suites}`),
  setGlobalsForRuntime() {},
  enterTestCode() {},
  leaveTestCode() {},
};

export default async function runSuite(globalConfig, config, _environment, _sandbox, path, sendMessage) {
  // Jest's own formatter knows only the source maps that its sandbox made.
  Error.prepareStackTrace = undefined;
  Error.stackTraceLimit = 20;
  process.setSourceMapsEnabled(true);
  try {
    return await runWithCircus(globalConfig, config, { global: globalThis }, runtime, path, sendMessage);
  } finally {
    mocker.restoreAllMocks();
    timers.useRealTimers();
  }
}
