#!/usr/bin/env node
import { toPlainError } from '../common/errors';
import { runCommand } from './runCommand';

// A reader such as `head` may close the pipe early, which is no fault.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') fail(error);
});

function fail(error: unknown): void {
  console.error(toPlainError(error).message);
  process.exitCode = 1;
}

runCommand(process.argv.slice(2)).catch(fail);
