import type { MessagePort } from 'node:worker_threads';
import {
  type BlockResult,
  buildSubstrate,
  type Built,
  type Catalogue,
  type Checkpoint,
  findModel,
  type Model,
  type Plain,
  runShard,
  type Shard,
  type Values,
} from '@episweep/core';
import { discard } from './garbage.js';

/** The first snapshot comes soon, so that even the shortest job leaves something behind. */
const FIRST_SNAPSHOT_MS: number = 2000;
const LONGEST_GAP_MS: number = 30_000;

/** Large states are saved more rarely: a megabyte a second is little to a network or a disk. */
const MS_A_BYTE: number = 1e-3;

interface AnyJob {
  readonly model: string;
  /** As JSON, or empty. */
  readonly definition: string;
  /** A user's own model, as this worker read it from its disk. */
  readonly module: Model['module'];
  readonly seed: number;
  /** The files that its points name, by hash, in memory that all threads share. */
  readonly inputs: ReadonlyMap<string, Uint8Array>;
}

export interface BuildJob extends AnyJob {
  readonly point: Values;
}

export interface RunJob extends AnyJob {
  readonly shard: Shard;
  readonly built?: Built;
  readonly saved?: Uint8Array;
  /** Takes a long run's snapshots. */
  readonly port?: MessagePort;
}

export type Job = BuildJob | RunJob;

export interface Snapshot {
  readonly fraction: number;
  readonly state: Uint8Array;
}

/** What a thread does. The thread's entry file binds it to a catalogue, and exports the result. */
export function threadFor(
  catalogue: Catalogue,
  evaluate: (module: NonNullable<Model['module']>) => Model,
): (job: Job) => BlockResult[] | Built {
  let last: { source: string; model: Model } | undefined;
  const modelOf = ({ model: name, definition, module }: Job): Model => {
    const source = module?.sha256 ?? name + definition;
    if (last?.source === source) return last.model;
    const plain = definition ? (JSON.parse(definition) as Plain) : undefined;
    last = { source, model: module ? evaluate(module) : findModel(catalogue, name, plain) };
    return last.model;
  };
  let lastBytes = 0;
  const sizeOf = (built: Built = {}): number =>
    Object.values(built).reduce((sum, { byteLength }) => sum + byteLength, 0);
  return (job) => {
    discard(lastBytes);
    const model = modelOf(job);
    const readInput = (hash: string): Uint8Array => {
      const bytes = job.inputs.get(hash);
      if (!bytes)
        throw new Error(`${job.model} asked for ${hash}, which is no input of this shard`);
      return bytes;
    };
    if ('point' in job) {
      const built = buildSubstrate(model, job.seed, job.point, readInput);
      discard((lastBytes = sizeOf(built)));
      return built;
    }
    lastBytes = sizeOf(job.built);
    return runShard(model, job.seed, job.shard, {
      readInput,
      built: job.built,
      checkpoint: checkpointOf(job),
    });
  };
}

function checkpointOf({ saved, port }: RunJob): Checkpoint {
  let gapMs = FIRST_SNAPSHOT_MS;
  let dueMs = performance.now() + gapMs;
  return {
    saved,
    offer(fraction, getState) {
      if (!port || performance.now() < dueMs) return;
      const state = getState();
      gapMs = Math.max(Math.min(LONGEST_GAP_MS, 1.5 * gapMs), MS_A_BYTE * state.length);
      port.postMessage({ fraction, state } satisfies Snapshot, [state.buffer as ArrayBuffer]);
      dueMs = performance.now() + gapMs;
    },
  };
}
