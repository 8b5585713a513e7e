// What a model is given while it runs. A point is one value for each parameter, and a substrate is
// something costly that several points share.
import type { KeptReplicas } from '../kept/shape.js';
import type { Random } from '../random/streams.js';
import type { Values } from './parameter.js';

/**
 * Gives the content of a file parameter. Threads share these bytes, so they must not be changed.
 */
export type ReadInput = (value: string) => Uint8Array;

/** A fixed number of replicas of one point, which is the smallest unit of work. */
export interface Block<P> {
  readonly parameters: P;
  /** Counted from 0 for each point. */
  readonly index: number;
  /** @internal Names the point under the campaign's seed. */
  readonly key: string;
  /** This block's own stream. */
  readonly random: Random;
  /** For a model with `keptShape`. Undefined if none of the block's replicas is kept. */
  readonly kept?: KeptReplicas;
}

/**
 * The arrays of a substrate that lasts for all blocks, such as a network. A worker builds them once
 * for all its threads, so they should be on `SharedArrayBuffer`s.
 */
export type Built = Readonly<Record<string, Int32Array | Uint8Array>>;

/**
 * Saves the state of a long block, so that another worker can go on with it. A resumed block must
 * give exactly the tally of an unbroken run.
 */
export interface Checkpoint {
  /** What an earlier attempt at the block saved last. */
  readonly saved?: Uint8Array;
  /**
   * Call this often, with the share of the block that is done. Now and then it calls `state`, and
   * saves the result.
   */
  offer(fraction: number, state: () => Uint8Array): void;
}

export interface Context {
  readonly readInput: ReadInput;
  /** Empty unless the substrate has `build`. */
  readonly built: Built;
  /** For a long run, as of a model with `stretches`. The model is then given one block at a time. */
  readonly checkpoint: Checkpoint;
  /** @internal The streams of one of a point's blocks from their start, for a computation that plays a replica again. */
  readonly streamsOf: (point: Values, block: number) => BlockStreams;
}

/** A block's own stream, and that of the substrate that is drawn for it. */
export interface BlockStreams {
  readonly random: Random;
  readonly substrate: Random;
}
