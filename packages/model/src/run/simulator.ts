import type { Built, Context, ReadInput } from '../definition/context.js';
import type { Model } from '../definition/model.js';
import type { Values } from '../definition/parameter.js';
import { SpanMerger } from '../tally/span-tally.js';
import { blocksIn, type Span } from '../tally/span.js';
import { resultShape } from './computation.js';
import {
  type BlockRunner,
  blockRunner,
  buildSubstrate,
  type KeepOrders,
  type SpanResult,
} from './shard.js';

/**
 * What a worker's thread needs of a model: to build the substrate that points share, such as a
 * network, and to run their blocks.
 */
export interface Simulator {
  readonly model: Model;
  build(seed: number, point: Values, readInput: ReadInput): Built;
  /** The CPU time so far of the processes that it has started. */
  childCpuSeconds?(): number;
  /** A simulator that runs the points one by one calls `startPoint` with the index of each. */
  prepare(
    seed: number,
    points: readonly Values[],
    context: Partial<Context>,
    startPoint: (index: number) => void,
    keep?: KeepOrders,
  ): BlockRunner;
}

export function simulatorOf(model: Model): Simulator {
  return {
    model,
    build: (seed, point, readInput) => buildSubstrate(model, seed, point, readInput),
    prepare: (seed, points, context, _, keep) => blockRunner(model, seed, points, context, keep),
  };
}

/** Runs the blocks of a span, and merges them as they come. There is one result for each point. */
export function runSpan(
  model: Model,
  points: readonly Values[],
  span: Span,
  runBlock: BlockRunner,
): SpanResult[] {
  const { block, count } = span;
  if (count === 1) return runBlock(block).map(({ key, tally }) => ({ key, block, count, tally }));
  const mergers = points.map((values) => new SpanMerger(resultShape(model, values)[0]));
  const keys: string[] = [];
  for (const index of blocksIn([span]))
    runBlock(index).forEach((result, i) => {
      keys[i] = result.key;
      mergers[i].add(result);
    });
  return mergers.map((merger, i) => ({ key: keys[i], block, count, ...merger.result() }));
}
