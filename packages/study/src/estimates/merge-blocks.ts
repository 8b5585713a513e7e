// Reads a point's finished blocks, and puts them into the groups that the jackknife leaves out in
// turn. A point is one value for each parameter, and a block is a fixed number of its replicas.
import {
  type BlockPart,
  type BlockReader,
  meanOfBlock,
  type Measurements,
  MergedTally,
  mergeOf,
  type Model,
  type Resample,
  type Tally,
  type Values,
  WHOLE_BLOCK,
} from '@episweep/model';
import type { BlockRequest } from '../requests.js';

/** Blocks beyond this many are pooled into groups. An error bar is then good to 6% of itself. */
export const MAX_GROUPS: number = 128;

/**
 * A few long runs are cut into parts until there are this many groups. More would be worse, because
 * short parts are correlated.
 */
const LEAST_GROUPS: number = 8;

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
  store: BlockReader,
): MergedBlocks | undefined {
  const { parameters, key, replicasPerBlock } = range;
  const shape = model.tallyShape(parameters);
  const parts = partsOfBlock(stretchesOf(model, parameters), range.blocks);
  if (range.blocks === 1 && parts.length === 1) {
    if (!store.has(key, 0)) return undefined;
    const { tally, cpuSeconds } = store.read(key, 0);
    const { mean, once } = meanOfBlock(shape, tally, replicasPerBlock);
    return { blocks: 1, cpuSeconds, once, mean: () => mean, resamples: () => [] };
  }

  const merged = new MergedTally(shape);
  const blocksInGroup: number[] = [];
  let [blocks, cpuSeconds] = [0, 0];
  for (let block = 0; block < range.blocks; block++) {
    if (!store.has(key, block)) continue;
    const record = store.read(key, block);
    const groups = parts.map((_, i) => (blocks * parts.length + i) % MAX_GROUPS);
    groups.forEach((group, i) => {
      blocksInGroup[group] = (blocksInGroup[group] ?? 0) + (parts[i].end - parts[i].start);
    });
    merged.add(record.tally, parts, groups);
    blocks++;
    cpuSeconds += record.cpuSeconds;
  }
  if (blocks === 0) return undefined;
  return {
    blocks,
    cpuSeconds,
    once: merged.once,
    mean: () => merged.mean(blocks * replicasPerBlock),
    *resamples() {
      if (blocksInGroup.length < 2) return;
      for (const [group, omittedBlocks] of blocksInGroup.entries())
        yield {
          mean: merged.mean((blocks - omittedBlocks) * replicasPerBlock, group),
          share: omittedBlocks / blocks,
        };
    },
  };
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
