import { createRequire } from 'node:module';
import { Command } from 'commander';
import { addAuditCommands } from './audit/commands.js';
import { run } from './frame/run.js';
import { addInvitationCommands } from './invitation/commands.js';
import { addProofCommands } from './proof/commands.js';
import { addProviderCommands } from './provider/commands.js';
import { addServe } from './serve.js';
import { addStoreCommands } from './store/commands.js';

const { version, description } = createRequire(import.meta.url)('grantlog/package.json') as Record<
  'version' | 'description',
  string
>;

const program = new Command('grantlog')
  .description(description)
  .version(version)
  .showHelpAfterError('(add --help for usage)');
addServe(program);
addInvitationCommands(program);
addProviderCommands(program);
addAuditCommands(program);
addProofCommands(program);
addStoreCommands(program);
await run(program);
