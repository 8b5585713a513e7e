// The library's `run`, which does from a program what `episweep run` does from a shell.
import { addressLimitBytes, EpisweepError, suggest } from '@episweep/model';
import { defaultFolder } from './loopback.js';
import { openResults, type Results } from './results.js';
import { runHere, type RunProgress } from './run-here.js';
import { runInChild } from './run-in-child.js';

const OPTION_NAMES: readonly string[] = [
  'out',
  'threads',
  'set',
  'signal',
  'onProgress',
  'onWarning',
];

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
  const { threads, set = {}, onProgress } = options;
  const unknownKey = Object.keys(options).find((key) => !OPTION_NAMES.includes(key));
  if (unknownKey)
    throw new EpisweepError(
      'input',
      `run has no option ${unknownKey}. ${suggest(unknownKey, OPTION_NAMES)}`,
    );
  if (threads !== undefined && (!Number.isInteger(threads) || threads < 1))
    throw new EpisweepError('input', `threads must be a whole number above 0, but is ${threads}`);
  options.signal?.throwIfAborted();
  const warn =
    options.onWarning ?? ((message: string): void => console.warn(`warning: ${message}`));
  const [path, text] =
    typeof campaign === 'string' ? [campaign] : ['campaign', JSON.stringify(campaign, null, 1)];
  const settings = Object.entries(set).map(
    ([key, value]) => `${key}=${JSON.stringify(value, null, 1)}`,
  );
  const dir = options.out ?? defaultFolder(path);

  // If a listener throws, the run stops and rejects with the same error.
  const listenerFailure = new AbortController();
  const guarded =
    <T>(listener: ((value: T) => void) | undefined) =>
    (value: T): void => {
      try {
        listener?.(value);
      } catch (error) {
        listenerFailure.abort(error);
      }
    };
  const signal = AbortSignal.any([
    listenerFailure.signal,
    ...(options.signal ? [options.signal] : []),
  ]);
  await (addressLimitBytes() === Infinity ? runHere : runInChild)(
    { path, text, settings, dir, threads },
    { signal, warn: guarded(warn), onProgress: guarded(onProgress) },
  );
  return openResults(dir);
}
