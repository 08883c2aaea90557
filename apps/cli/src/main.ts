import { createRequire } from 'node:module';
import { Command } from 'commander';
import { addServe } from './serve.js';

const { version, description } = createRequire(import.meta.url)('grantlog/package.json') as Record<
  'version' | 'description',
  string
>;

const program = new Command('grantlog')
  .description(description)
  .version(version)
  .showHelpAfterError('(add --help for usage)');
addServe(program);
await program.parseAsync();
