// What a store of finished blocks offers, whether it is the journal on disk or lies in memory. A
// block is named by its point's `key`, which is a hash of the point and the seed, and by its index.
// Blocks are stored in spans, which are successive blocks of one of the jackknife's groups.
import type { SpanTally } from './span-tally.js';
import type { Span } from './span.js';

/** Which blocks are finished. */
export interface BlockIndex<S extends Span = Span> {
  /** The stored spans that stand for the blocks below `end`, as `chooseSpans` gives them. */
  spans(key: string, end: number): readonly S[];
  /** How many blocks those spans hold. */
  count(key: string, end: number): number;
  /** All stored spans of a key, in any order. They may overlap. */
  everySpan(key: string): readonly S[];
}

export interface StoredTally extends SpanTally {
  readonly cpuSeconds: number;
}

export interface BlockStore<S extends Span = Span> extends BlockIndex<S> {
  /** Reads one of the spans that `spans` has given. */
  read(key: string, span: S): StoredTally;
}

/** Reads block 0 alone, which is all that a computation has. Undefined if it is not finished. */
export function readFirstBlock(store: BlockStore, key: string): StoredTally | undefined {
  const span = store.spans(key, 1).at(0);
  return span && store.read(key, span);
}

/** How much of some work is finished. A computation counts as one block without replicas. */
export interface Completion {
  readonly blocks: number;
  readonly blocksDone: number;
  readonly replicas: number;
  readonly replicasDone: number;
}
