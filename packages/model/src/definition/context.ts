// What a model is given while it runs.
import type { Random } from '../random/streams.js';

/** The bytes behind a file parameter's value. Threads share them, so they must not be changed. */
export type ReadInput = (value: string) => Uint8Array;

/** A fixed number of replicas of one point, which is the smallest unit of work. */
export interface Block<P> {
  readonly parameters: P;
  /** Counted from 0 for each point. */
  readonly index: number;
  /** This block's own stream. */
  readonly random: Random;
}

/** A lasting substrate. A worker builds it once, so its arrays should be on `SharedArrayBuffer`s. */
export type Built = Readonly<Record<string, Int32Array | Uint8Array>>;

/** Lets a long block outlive its worker. Resuming must give the very tally of an unbroken run. */
export interface Checkpoint {
  /** What an earlier attempt at the block saved last. */
  readonly saved?: Uint8Array;
  /** To be called often, with the share of the block that is done. It calls `state` now and then. */
  offer(fraction: number, state: () => Uint8Array): void;
}

export interface Context {
  readonly readInput: ReadInput;
  /** Empty unless the substrate has `build`. */
  readonly built: Built;
  /** For a model with `stretches`, which is given one block at a time. */
  readonly checkpoint: Checkpoint;
}
