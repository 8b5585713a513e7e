// What a store of finished blocks offers, whether it is the journal on disk or lies in memory. A
// block is named by its point's `key`, which is a hash of the point and the seed, and by its index.
import type { Tally } from './tally.js';

/** Which blocks are finished. */
export interface BlockIndex {
  has(key: string, block: number): boolean;
  /** How many of the blocks below `end` are finished. */
  count(key: string, end: number): number;
}

export interface BlockReader extends Pick<BlockIndex, 'has'> {
  read(key: string, block: number): { readonly tally: Tally; readonly cpuSeconds: number };
}

export interface BlockStore extends BlockIndex, BlockReader {}

/** How much of some work is finished. A computation counts as one block without replicas. */
export interface Completion {
  readonly blocks: number;
  readonly blocksDone: number;
  readonly replicas: number;
  readonly replicasDone: number;
}
