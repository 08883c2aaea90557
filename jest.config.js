import { availableParallelism } from 'node:os';

export default {
  roots: ['apps', 'libs', 'test'],
  testMatch: ['**/*.spec.ts'],
  testTimeout: 60_000,
  // Suites often wait, for the disk or for a lifetime to pass, so more workers than cores keep the cores busy.
  maxWorkers: Math.ceil(availableParallelism() * 1.5),
  // A worker takes longer than jest's half second to give back its heap. The environment names a suite that leaks.
  workerGracefulExitTimeout: 10_000,
  globalSetup: './test/support/jest/exit-with-parent.js',
  testEnvironment: './test/support/jest/environment.js',
  testSequencer: './test/support/jest/sequencer.js',
  testRunner: './test/support/jest/runner.js',
  transform: {},
};
