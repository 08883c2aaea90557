import type { Command } from 'commander';

/** The options that every verb has. */
export interface Output {
  readonly json?: boolean;
}

/** Finds or makes a command that groups verbs. */
export function noun(program: Command, name: string, description: string): Command {
  return program.commands.find((command) => command.name() === name) ?? program.command(name).description(description);
}

/** Adds a command with `--json` and with examples in its help. `usage` is such as `get <id>`. */
export function verb(parent: Command, usage: string, description: string, ...examples: [string, ...string[]]): Command {
  const heading = examples.length === 1 ? 'Example' : 'Examples';
  return parent
    .command(usage)
    .description(description)
    .option('--json', 'print JSON, for scripts')
    .addHelpText('after', `\n${heading}:\n${examples.map((example) => `  ${example}`).join('\n')}`);
}

/** For `.option(...REASON)`, on a verb that changes something. */
export const REASON = ['--reason <text>', 'why; it is kept in the event, so name no person'] as const;

/** The parser of an option that may be given several times. */
export function repeated(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}
