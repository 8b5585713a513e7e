// The script of the process that run-in-child.ts starts.
import { answerOfError, EpisweepError } from '@episweep/model';
import { followLauncher } from './relaunch.js';
import { runHere, type RunRequest } from './run-here.js';
import type { FromChild, ToChild } from './run-in-child.js';

followLauncher();

// These also reach the caller's process, which decides whether the run stops.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => undefined);

const stop: AbortController = new AbortController();
process.on('message', (message: ToChild) =>
  message === 'stop' ? stop.abort() : void run(message),
);

async function run(request: RunRequest): Promise<void> {
  const ending: FromChild = await runHere(request, {
    signal: stop.signal,
    warn: (warning) => send({ warning }),
    onProgress: (progress) => send({ progress }),
  }).then(
    (value) => ({ answer: { value } }),
    (fault: unknown) =>
      fault instanceof EpisweepError ? { answer: answerOfError(fault) } : { fault },
  );
  send(ending, () => process.disconnect());
}

function send(message: FromChild, then: () => void = () => undefined): void {
  process.send?.(message, then);
}
