// The code that runs on a worker's threads. It builds substrates (costly things that points share,
// such as a network), and simulates shards (the units of work that the coordinator assigns).
import type { MessagePort } from 'node:worker_threads';
import {
  answerFrom,
  type Built,
  type Catalogue,
  type Checkpoint,
  type KeepOrders,
  modelFrom,
  type ModelSource,
  runSpan,
  type Simulator,
  simulatorOf,
  type Span,
  type ThreadAnswer,
  type UserModule,
  type Values,
} from '@episweep/model';
import { countGarbage } from './garbage.js';
import { type PackedResults, packResults } from './packed-results.js';

/**
 * A snapshot is the saved state of a long run. The first comes soon, so that even a short cluster
 * job saves some progress.
 */
const FIRST_SNAPSHOT_MS: number = 2000;
const LONGEST_GAP_MS: number = 30_000;

/** Large states are saved more rarely: a megabyte a second is little to a network or a disk. */
const GAP_MS_PER_BYTE: number = 1e-3;

interface AnyJob {
  readonly model: ModelSource;
  readonly seed: number;
  /** The files that the job's points name, by hash, in memory that all threads share. */
  readonly inputs: ReadonlyMap<string, Uint8Array>;
}

export interface BuildJob extends AnyJob {
  readonly point: Values;
}

/** One thread's piece of a shard. */
export interface RunJob extends AnyJob {
  readonly points: readonly Values[];
  readonly spans: readonly Span[];
  readonly keep?: KeepOrders;
  readonly built?: Built;
  readonly saved?: Uint8Array;
  /** The thread posts a long run's snapshots to this port. */
  readonly port?: MessagePort;
  /** In shared memory: the thread writes here which of the points it is running, counted from 1. */
  readonly runningPoint: Int32Array;
}

export interface RunAnswer {
  readonly results: PackedResults;
  /** How long the thread took. */
  readonly seconds: number;
  /** The CPU time of the processes that it started. */
  readonly childCpuSeconds: number;
}

export type Job = BuildJob | RunJob;

export interface Snapshot {
  readonly fraction: number;
  readonly state: Uint8Array;
}

/** Makes a model from its source, and keeps the last one, since a thread mostly works on one campaign. */
export function simulatorLoader(
  catalogue: Catalogue,
  loadModule: (module: UserModule) => Simulator,
): (source: ModelSource) => Simulator {
  let last: { identity: string; simulator: Simulator } | undefined;
  return (source) => {
    const { name, definition, module } = source;
    const identity = module?.sha256 ?? name + definition;
    if (last?.identity !== identity)
      last = {
        identity,
        simulator: module ? loadModule(module) : simulatorOf(modelFrom(catalogue, source)),
      };
    return last.simulator;
  };
}

/** Makes the function that runs a job. It must be the default export of the thread's entry file. */
export function simulationTask(
  load: (source: ModelSource) => Simulator,
): (job: Job) => ThreadAnswer<RunAnswer | Built> {
  let previousSubstrateBytes = 0;
  const sizeOf = (built: Built = {}): number =>
    Object.values(built).reduce((sum, { byteLength }) => sum + byteLength, 0);
  const perform = (job: Job): RunAnswer | Built => {
    countGarbage(previousSubstrateBytes);
    const simulator = load(job.model);
    const readInput = (hash: string): Uint8Array => {
      const bytes = job.inputs.get(hash);
      if (!bytes)
        throw new Error(`${job.model.name} asked for ${hash}, which is no input of this shard`);
      return bytes;
    };
    if ('point' in job) {
      const built = simulator.build(job.seed, job.point, readInput);
      countGarbage((previousSubstrateBytes = sizeOf(built)));
      return built;
    }
    previousSubstrateBytes = sizeOf(job.built);
    const context = { readInput, built: job.built, checkpoint: checkpointOf(job) };
    const { seed, points, spans, keep, runningPoint } = job;
    const startMs = performance.now();
    const childCpuSeconds = (): number => simulator.childCpuSeconds?.() ?? 0;
    const cpuSecondsBefore = childCpuSeconds();
    const runBlock = simulator.prepare(
      seed,
      points,
      context,
      (i) => (runningPoint[0] = i + 1),
      keep,
    );
    const results = spans.flatMap((span) => runSpan(simulator.model, points, span, runBlock));
    return {
      results: packResults(results),
      seconds: (performance.now() - startMs) / 1000,
      childCpuSeconds: childCpuSeconds() - cpuSecondsBefore,
    };
  };
  return (job) => answerFrom(() => perform(job));
}

function checkpointOf({ saved, port }: RunJob): Checkpoint {
  let gapMs = FIRST_SNAPSHOT_MS;
  let dueMs = performance.now() + gapMs;
  return {
    saved,
    offer(fraction, getState) {
      if (!port || performance.now() < dueMs) return;
      const state = getState();
      gapMs = Math.max(Math.min(LONGEST_GAP_MS, 1.5 * gapMs), GAP_MS_PER_BYTE * state.length);
      port.postMessage({ fraction, state } satisfies Snapshot, [state.buffer as ArrayBuffer]);
      dueMs = performance.now() + gapMs;
    },
  };
}
