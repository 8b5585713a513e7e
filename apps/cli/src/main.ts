#!/usr/bin/env node
// The entry point of the `episweep` command. It runs the command line, and turns errors into
// messages and exit codes.
import { constants } from 'node:os';
import { inspect } from 'node:util';
import { relaunchIfLimited } from '@episweep/library/relaunch';
import { EpisweepError, systemCodeOf } from '@episweep/model';
import { CommanderError } from 'commander';
import { Interruption } from './interruption.js';
import { messageLine } from './terminal/output.js';
import { program } from './usage/program.js';

const EXIT_FAILURE: number = 1;
const EXIT_BAD_INPUT: number = 2;
const EXIT_SIGNAL: number = 128;

// The reader of a pipe may leave early, as `head` does, and then we exit quietly. Errors on
// standard error are ignored, since losing progress lines should not stop a run.
process.stdout.on('error', (error: Error) => {
  if (systemCodeOf(error) === 'EPIPE') process.exit();
  console.error(`error: cannot write the output: ${error.message}`);
  process.exit(EXIT_FAILURE);
});
process.stderr.on('error', () => undefined);

// grpc-js logs some errors that it also returns, and our own messages for them are clearer.
process.env.GRPC_VERBOSITY ??= 'NONE';

try {
  await relaunchIfLimited();
  await program().parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : EXIT_BAD_INPUT;
  } else if (error instanceof Interruption) {
    // Dying by the signal, and not by an exit code, is what stops a shell's loop.
    // The first process of a container cannot, and gives the code by which a shell tells of a signal.
    process.exitCode = EXIT_SIGNAL + constants.signals[error.signal];
    process.stderr.write(messageLine('info', error.message), () =>
      process.kill(process.pid, error.signal),
    );
  } else if (error instanceof EpisweepError) {
    process.stderr.write(messageLine('error', error.message));
    process.exitCode = error.code === 'input' ? EXIT_BAD_INPUT : EXIT_FAILURE;
  } else {
    process.stderr.write(
      messageLine(
        'error',
        `episweep failed unexpectedly. Finished work is kept.\n${inspect(error)}`,
      ),
    );
    process.exitCode = EXIT_FAILURE;
  }
}
