#!/usr/bin/env node
import { Command, CommanderError } from 'commander';
import { description, version } from '../package.json';
import { InputError } from '../support/input-error';
import { ExitStatus } from './exit-status';
import type { HeaderOptions } from './header';

// Each action imports its code on demand, so a command pays only for its own start-up.
const program = new Command('lpc91x').description(description).version(version).exitOverride();

program
  .command('header')
  .description('print a register header')
  .option('--device <part>', 'P89LPC915, P89LPC916 or P89LPC917 (the default)')
  .option('--dialect <dialect>', 'sdcc or keil for C; sdas or a51 for assembly', 'sdcc')
  .action(async (options: HeaderOptions) => (await import('./header')).printHeader(options));

// Without the argument, commander mistakes the Node inside VS Code for a packaged Electron application.
program.parseAsync(process.argv).catch((error: unknown) => {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? ExitStatus.Done : ExitStatus.BadInput;
  } else if (error instanceof InputError) {
    console.error(`lpc91x: ${error.message}`);
    process.exitCode = ExitStatus.BadInput;
  } else {
    throw error;
  }
});
