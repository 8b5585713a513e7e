// Ends a coordinator that has waited too long for a worker, where it cannot ask whether one will come.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Coordinator } from '@episweep/coordinator';
import { EpisweepError } from '@episweep/model';

const TICK_MS: number = 500;

/** Watches until `signal` is aborted. Rejects if the coordinator needs workers, and has had none for `seconds`. */
export async function watchPatience(
  coordinator: Coordinator,
  seconds: number,
  signal: AbortSignal,
): Promise<never> {
  for (let aloneSinceMs = performance.now(); performance.now() - aloneSinceMs < 1000 * seconds;) {
    await sleep(TICK_MS, undefined, { signal });
    const hasWorker = coordinator.progress()?.workers.some(({ silent }) => !silent);
    if (hasWorker || !coordinator.needsWorkers) aloneSinceMs = performance.now();
  }
  throw new EpisweepError(
    'failure',
    `no worker has been connected for ${seconds} s (see --patience), and their logs may say why. Finished work is kept.`,
  );
}
