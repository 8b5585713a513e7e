// Reads a point's finished blocks, and puts them into the groups that the jackknife leaves out in
// turn. A point is one value for each parameter, and a block is a fixed number of its replicas.
import {
  type BlockPart,
  type BlockStore,
  countBlocks,
  meanOfBlock,
  type Measurements,
  MergedTally,
  mergeOf,
  mergeSpans,
  type Model,
  readFirstBlock,
  type Resample,
  roundTally,
  type Span,
  spansByGroup,
  type StoredTally,
  type Tally,
  tallyBytesOf,
  type TallyShape,
  type Values,
  WHOLE_BLOCK,
} from '@episweep/model';
import type { BlockRequest } from '../requests.js';

/** If a point's groups take more memory than this, each is read again when it is left out. */
const MOST_CACHED_BYTES: number = 16 * 1024 * 1024;

/**
 * A few long runs are cut into parts until there are this many groups. More would be worse, because
 * short parts are correlated.
 */
export const LEAST_GROUPS: number = 8;

export type BlockRange = Pick<BlockRequest, 'parameters' | 'key' | 'blocks' | 'replicasPerBlock'>;

export interface MergedBlocks {
  /** How many blocks are finished. */
  readonly blocks: number;
  readonly cpuSeconds: number;
  /** The arrays without noise. */
  readonly once: Record<string, Measurements[string]>;
  /** The mean tally of a replica. */
  mean(): Tally;
  /**
   * The mean tally with each group left out in turn. There are no resamples with fewer than two
   * groups.
   */
  resamples(): Iterable<Resample>;
}

/** Merges the finished blocks of a point. Undefined if there are none. */
export function mergeBlocks(
  model: Model,
  range: BlockRange,
  store: BlockStore,
): MergedBlocks | undefined {
  const { parameters, key, replicasPerBlock } = range;
  const shape = model.tallyShape(parameters);
  const parts = partsOfBlock(stretchesOf(model, parameters), range.blocks);
  if (range.blocks === 1 && parts.length === 1) {
    const stored = readFirstBlock(store, key);
    if (!stored) return undefined;
    const { mean, once } = meanOfBlock(shape, stored.tally, replicasPerBlock);
    return {
      blocks: 1,
      cpuSeconds: stored.cpuSeconds,
      once,
      mean: () => mean,
      resamples: () => [],
    };
  }

  const spans = store.spans(key, range.blocks);
  if (spans.length === 0) return undefined;
  const groups = spansByGroup(spans);
  const blocks = countBlocks(spans);
  const isCached = groups.length * tallyBytesOf(model, parameters) <= MOST_CACHED_BYTES;
  const cache: Tally[] = [];
  const merged = new MergedTally(shape);
  let cpuSeconds = 0;
  for (const group of groups) {
    const read = readGroup(store, key, group, shape);
    merged.add(read.tally, group);
    cpuSeconds += read.cpuSeconds;
    if (isCached) cache.push(read.tally);
  }
  return {
    blocks,
    cpuSeconds,
    once: merged.once,
    mean: () => merged.mean(blocks * replicasPerBlock),
    *resamples() {
      if (groups.length * parts.length < 2) return;
      for (const [index, group] of groups.entries()) {
        const tally = cache[index] ?? readGroup(store, key, group, shape).tally;
        for (const part of parts) {
          const omittedBlocks = countBlocks(group) * (part.end - part.start);
          yield {
            mean: merged.mean((blocks - omittedBlocks) * replicasPerBlock, { index, tally, part }),
            share: omittedBlocks / blocks,
          };
        }
      }
    },
  };
}

/** The tally of one group. It does not depend on how the group's blocks are cut into spans. */
function readGroup(
  store: BlockStore,
  key: string,
  spans: readonly Span[],
  shape: TallyShape,
): { tally: Tally; cpuSeconds: number } {
  let cpuSeconds = 0;
  const read = (span: Span): StoredTally => {
    const stored = store.read(key, span);
    cpuSeconds += stored.cpuSeconds;
    return stored;
  };
  function* readAll(): Generator<StoredTally, void> {
    for (const span of spans) yield read(span);
  }
  const tally = roundTally(spans.length === 1 ? read(spans[0]) : mergeSpans(shape, readAll()));
  return { tally, cpuSeconds };
}

/**
 * Into how many stretches of time a block's tally can be cut. This is 1 unless every array with
 * noise has sums for each stretch.
 */
export function stretchesOf(model: Model, parameters: Values): number {
  const { stretches } = model;
  if (!stretches || model.isExact?.(parameters)) return 1;
  const canBeCut = Object.values(model.tallyShape(parameters)).every(
    (array) => mergeOf(array) === 'once' || (typeof array === 'number' && array % stretches === 0),
  );
  return canBeCut ? stretches : 1;
}

/** Cuts a block into parts of whole stretches, as equal as they can be, if the blocks are too few. */
function partsOfBlock(stretches: number, blocks: number): BlockPart[] {
  if (stretches === 1) return [WHOLE_BLOCK];
  let count = 1;
  while (count * blocks < LEAST_GROUPS) count *= 2;
  count = Math.min(count, stretches);
  const edge = (i: number): number => Math.floor((i * stretches) / count) / stretches;
  return Array.from({ length: count }, (_, i) => ({ start: edge(i), end: edge(i + 1) }));
}
