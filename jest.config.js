export default {
  roots: ['apps', 'libs', 'test'],
  testMatch: ['**/*.spec.ts'],
  testTimeout: 60_000,
  // The suites mostly wait for servers of their own, so jest need not keep a core free.
  maxWorkers: '100%',
  testSequencer: './test/support/sequencer.js',
  extensionsToTreatAsEsm: ['.ts'],
  moduleNameMapper: {
    '^#(abilities|event-log)$': '<rootDir>/libs/$1/src/index.ts',
    '^#(domain|application|event-log)/(.*)$': '<rootDir>/libs/$1/src/$2.ts',
    '^#(auth-api|admin-grpc)/(.*)$': '<rootDir>/apps/$1/src/$2.ts',
    '^(\\.{1,2}/.*)\\.js$': ['$1.js', '$1.ts'],
  },
  transform: {
    '\\.ts$': [
      '@swc/jest',
      {
        jsc: {
          target: 'es2023',
          parser: { syntax: 'typescript', decorators: true },
          transform: { legacyDecorator: true, decoratorMetadata: true },
        },
      },
    ],
  },
};
