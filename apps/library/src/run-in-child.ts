// Carries out a call of the library's `run` in a child process. Under `ulimit -v` Node needs settings
// that the caller's process was not started with.
import { once } from 'node:events';
import { EpisweepError, type ThreadAnswer, valueOfAnswer } from '@episweep/model';
import { RUN_CHILD_FILE } from './installation.js';
import { launch } from './relaunch.js';
import type { RunListeners, RunProgress, RunRequest } from './run-here.js';

/** The request comes first. */
export type ToChild = RunRequest | 'stop';

/** A `fault` is an error that is not meant for users. */
type Ending = { readonly answer: ThreadAnswer<void> } | { readonly fault: unknown };

export type FromChild = { readonly warning: string } | { readonly progress: RunProgress } | Ending;

/** The listeners must not throw. */
export async function runInChild(
  request: RunRequest,
  { signal, warn, onProgress }: RunListeners,
): Promise<void> {
  const child = launch([RUN_CHILD_FILE], {
    stdio: ['ignore', 'inherit', 'inherit', 'ipc'],
    serialization: 'advanced',
  });
  // Sending fails only if the child has ended, which is dealt with below.
  const send = (message: ToChild): void => void child.send(message, () => undefined);
  const stop = (): void => send('stop');
  let ending: Ending | undefined;
  child.on('message', (message: FromChild) => {
    if ('warning' in message) warn(message.warning);
    else if ('progress' in message) onProgress(message.progress);
    else ending = message;
  });
  send(request);
  signal.addEventListener('abort', stop);
  await once(child, 'close').finally(() => signal.removeEventListener('abort', stop));
  signal.throwIfAborted();
  if (!ending) {
    const cause = child.signalCode ?? `exit code ${child.exitCode}`;
    throw new EpisweepError(
      'failure',
      `the process that ran the campaign ended with ${cause}. Finished work is kept.`,
    );
  }
  if ('fault' in ending) throw ending.fault;
  valueOfAnswer(ending.answer);
}
