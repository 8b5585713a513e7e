// The library's `run`, which does from a program what `episweep run` does from a shell.
import { EpisweepError, suggest } from '@episweep/model';
import { availableThreads } from '@episweep/worker/machine';
import { throwFailures } from './failures.js';
import { defaultFolder, onLoopback } from './loopback.js';
import { readCampaign } from './read-campaign.js';
import { openResults, type Results } from './results.js';
import { type ProgressDisplay, runInFolder } from './run-in-folder.js';

const PROGRESS_MS: number = 200;

const OPTION_NAMES: readonly string[] = [
  'out',
  'threads',
  'set',
  'signal',
  'onProgress',
  'onWarning',
];

/** The progress of the present round. A grid has one round, and a search has several. */
export interface RunProgress {
  /** From 0 to 1. */
  readonly fraction: number;
  readonly replicas: number;
  readonly replicasDone: number;
  readonly secondsLeft?: number;
  readonly search?: { readonly round: number; readonly cells: number; readonly cellsDone: number };
}

export interface RunOptions {
  /** The result folder. By default `results/NAME` for a file, and `results/campaign` for an object. */
  readonly out?: string;
  /** By default, every core that the process may use. */
  readonly threads?: number;
  /** Replaces keys of the campaign, as `--set` does. */
  readonly set?: Readonly<Record<string, unknown>>;
  /** Stops the run, which then rejects with the signal's reason. Finished work is kept. */
  readonly signal?: AbortSignal;
  /** Called a few times a second, and once at the end. */
  readonly onProgress?: (progress: RunProgress) => void;
  /** Told of doubtful input. By default it goes to standard error. The results have their own warnings. */
  readonly onWarning?: (message: string) => void;
}

/** Runs or resumes a campaign on this machine: the path of its file, or the same keys as an object. */
export async function run(campaign: string | object, options: RunOptions = {}): Promise<Results> {
  const { threads = availableThreads(), set = {}, onProgress } = options;
  const unknownKey = Object.keys(options).find((key) => !OPTION_NAMES.includes(key));
  if (unknownKey)
    throw new EpisweepError(
      'input',
      `run has no option ${unknownKey}. ${suggest(unknownKey, OPTION_NAMES)}`,
    );
  if (!Number.isInteger(threads) || threads < 1)
    throw new EpisweepError('input', `threads must be a whole number above 0, but is ${threads}`);
  options.signal?.throwIfAborted();
  const warn =
    options.onWarning ?? ((message: string): void => console.warn(`warning: ${message}`));
  const [path, text] =
    typeof campaign === 'string' ? [campaign] : ['campaign', JSON.stringify(campaign, null, 1)];
  const settings = Object.entries(set).map(
    ([key, value]) => `${key}=${JSON.stringify(value, null, 1)}`,
  );
  const loaded = readCampaign(path, settings, { tell: () => undefined, warn }, text);
  const dir = options.out ?? defaultFolder(path);

  const listenerFailure = new AbortController();
  const signal = AbortSignal.any([
    listenerFailure.signal,
    ...(options.signal ? [options.signal] : []),
  ]);
  const display = displayFor(onProgress, listenerFailure);
  const outcome = await runInFolder(
    loaded,
    dir,
    { display, signal, logger: { tell: () => undefined, warn }, threadCount: threads },
    onLoopback(loaded, threads),
  );
  signal.throwIfAborted();
  throwFailures(outcome, loaded.spec.seed);
  return openResults(dir);
}

/**
 * A display that calls `onProgress`. If that throws, the run stops and rejects with the same error.
 */
function displayFor(
  onProgress: RunOptions['onProgress'],
  listenerFailure: AbortController,
): ProgressDisplay {
  let timer: NodeJS.Timeout | undefined;
  let report = (): void => undefined;
  return {
    start(read) {
      report = (): void => {
        const progress = read();
        if (!progress) return;
        const { fraction, replicas, replicasDone, secondsLeft, search } = progress;
        try {
          onProgress?.({ fraction, replicas, replicasDone, secondsLeft, search });
        } catch (error) {
          listenerFailure.abort(error);
        }
      };
      timer = setInterval(report, PROGRESS_MS);
    },
    log: () => undefined,
    stop() {
      clearInterval(timer);
      report();
    },
  };
}
