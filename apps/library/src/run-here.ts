// Carries out a call of the library's `run` in this process.
import { availableThreads } from '@episweep/worker/machine';
import { throwFailures } from './failures.js';
import { onLoopback } from './loopback.js';
import { readCampaign } from './read-campaign.js';
import { type ProgressDisplay, runInFolder } from './run-in-folder.js';

const PROGRESS_MS: number = 200;

/** The progress of the present round. A grid has one round, and a search has several. */
export interface RunProgress {
  /** From 0 to 1. */
  readonly fraction: number;
  readonly replicas: number;
  readonly replicasDone: number;
  readonly secondsLeft?: number;
  readonly search?: { readonly round: number; readonly cells: number; readonly cellsDone: number };
}

/** What to run, as plain data that can go to another process. */
export interface RunRequest {
  readonly path: string;
  /** Stands in for the content of the file. */
  readonly text?: string;
  readonly settings: readonly string[];
  readonly dir: string;
  readonly threads?: number;
}

export interface RunListeners {
  readonly signal: AbortSignal;
  readonly warn: (message: string) => void;
  readonly onProgress: (progress: RunProgress) => void;
}

export async function runHere(
  { path, text, settings, dir, threads = availableThreads() }: RunRequest,
  { signal, warn, onProgress }: RunListeners,
): Promise<void> {
  const logger = { tell: () => undefined, warn };
  const campaign = readCampaign(path, settings, logger, text);
  signal.throwIfAborted();
  const outcome = await runInFolder(
    campaign,
    dir,
    { display: displayFor(onProgress, warn), signal, logger, threadCount: threads },
    onLoopback(campaign, threads),
  );
  signal.throwIfAborted();
  throwFailures(outcome, campaign.spec.seed);
}

function displayFor(
  onProgress: RunListeners['onProgress'],
  warn: RunListeners['warn'],
): ProgressDisplay {
  let timer: NodeJS.Timeout | undefined;
  let report = (): void => undefined;
  return {
    start(read) {
      report = (): void => {
        const progress = read();
        if (!progress) return;
        const { fraction, replicas, replicasDone, secondsLeft, search } = progress;
        onProgress({ fraction, replicas, replicasDone, secondsLeft, search });
      };
      timer = setInterval(report, PROGRESS_MS);
    },
    log: () => undefined,
    warn,
    stop() {
      clearInterval(timer);
      report();
    },
  };
}
