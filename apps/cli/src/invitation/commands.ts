import type { Command } from 'commander';

export function addInvitationCommands(_program: Command): void {}
