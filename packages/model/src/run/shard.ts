// Runs blocks of points that share their substrates. Each block has its own random stream.
// A point is one value for each parameter, and a block is a fixed number of its
// replicas. A substrate is something costly that several points share, such as a network.
import type { Built, Context, ReadInput } from '../definition/context.js';
import type { Model } from '../definition/model.js';
import type { Values } from '../definition/parameter.js';
import { KeptBlock } from '../kept/kept-block.js';
import type { KeepOrder, KeptShape } from '../kept/shape.js';
import { blockStream, lastingStream, substrateStream } from '../random/streams.js';
import type { SpanTally } from '../tally/span-tally.js';
import type { Span } from '../tally/span.js';
import { encodeMeasurements, findShapeMismatch, type Tally, tallyBytes } from '../tally/tally.js';
import { computationIn, resultShape, withoutComputation } from './computation.js';
import { blockKey } from './identity.js';
import { withKernelRoom } from './kernel-room.js';

/** The simplest kind of shard: the same consecutive blocks for each of several points that share their substrates. */
export interface Shard {
  /** Each entry is a point's parameters, or the values that stand for a computation. */
  readonly points: readonly Values[];
  readonly firstBlock: number;
  readonly blockCount: number;
  readonly keep?: KeepOrders;
}

/** For each of some points, which of its replicas are kept. Their values join the tally as further arrays. */
export type KeepOrders = readonly (readonly KeepOrder[] | undefined)[];

export interface BlockResult {
  /** The point's `blockKey`. */
  readonly key: string;
  readonly block: number;
  readonly tally: Tally;
}

/** Successive blocks of one of a point's groups, merged. */
export interface SpanResult extends BlockResult, Span, SpanTally {}

/**
 * Builds the substrate that lasts for all of a point's blocks, such as its network. The result is
 * empty for a model without one.
 */
export function buildSubstrate(
  model: Model,
  seed: number,
  point: Values,
  readInput: ReadInput,
): Built {
  const key = model.substrate?.key(point);
  return (key && model.substrate?.build?.(point, lastingStream(key, seed), readInput)) ?? {};
}

/** Runs a shard. The results come block by block, and within a block in the order of the points. */
export function runShard(
  model: Model,
  seed: number,
  { points, firstBlock, blockCount, keep }: Shard,
  context: Partial<Context> = {},
): BlockResult[] {
  const runBlock = blockRunner(model, seed, points, context, keep);
  return Array.from({ length: blockCount }, (_, i) => runBlock(firstBlock + i)).flat();
}

/** Runs the block of this index for each of some points. */
export type BlockRunner = (block: number) => BlockResult[];

export function blockRunner(
  model: Model,
  seed: number,
  points: readonly Values[],
  { readInput = noInput, checkpoint = { offer: () => undefined }, ...given }: Partial<Context>,
  keep: KeepOrders = [],
): BlockRunner {
  const built = given.built ?? buildSubstrate(model, seed, points[0], readInput);
  const keys = points.map((parameters) => blockKey(model, parameters, seed));
  const substrate = model.substrate?.key(points[0]) ?? {};
  const context: Context = {
    readInput,
    built,
    checkpoint,
    streamsOf(values, block) {
      const point = withoutComputation(values);
      const key = blockKey(model, model.withDefaultObserving?.(point) ?? point, seed);
      return {
        random: blockStream(key, block),
        substrate: substrateStream(model, model.substrate?.key(point) ?? {}, seed, block),
      };
    },
  };
  const computations = points.map((values) => computationIn(model, values));
  const streamKeys = points.map((parameters, i) => {
    const plain = computations[i] ? parameters : model.withDefaultObserving?.(parameters);
    return plain && plain !== parameters ? blockKey(model, plain, seed) : keys[i];
  });
  const shapes: KeptShape[] = [];
  const keptIn = (block: number, point: number): KeptBlock | undefined => {
    const orders = keep[point]?.filter(({ blocks }) => block < blocks);
    if (!orders?.length) return undefined;
    return new KeptBlock((shapes[point] ??= model.keptShape(points[point])), orders);
  };
  return (block) => {
    let kept: (KeptBlock | undefined)[] = [];
    const simulated = withKernelRoom(() => {
      kept = points.map((_, i) => keptIn(block, i));
      const blocks = points.flatMap((parameters, i) =>
        computations[i]
          ? []
          : [
              {
                parameters,
                key: streamKeys[i],
                index: block,
                random: blockStream(streamKeys[i], block),
                kept: kept[i],
              },
            ],
      );
      return blocks.length > 0
        ? model.simulate(blocks, substrateStream(model, substrate, seed, block), context)
        : [];
    }, keys[0]);
    let next = 0;
    return points.map((values, i) => {
      const tally = encodeMeasurements(
        computations[i]?.compute(values, context) ?? simulated[next++],
      );
      const mismatch = findTallyMismatch(model, values, tally);
      if (mismatch) throw new Error(`${model.name} returned a tally that ${mismatch}`);
      const keptArrays = kept[i]?.finish(model.name);
      return { key: keys[i], block, tally: keptArrays ? { ...tally, ...keptArrays } : tally };
    });
  };
}

function noInput(hash: string): never {
  throw new Error(`${hash} is no input of this shard`);
}

/** How the tally of some blocks or a computation differs from the shape that its model declares, if it does. */
export function findTallyMismatch(
  model: Model,
  values: Values,
  tally: Tally,
  blocks: number = 1,
): string | undefined {
  const [shape, replicas] = resultShape(model, values);
  return findShapeMismatch(shape, blocks * replicas, tally);
}

/** The most bytes that the tally of a block or a computation can take, in a message or on disk. */
export function tallyBytesOf(model: Model, values: Values): number {
  return tallyBytes(...resultShape(model, values));
}

/** What each further block adds to the tally of a span: the values that are kept for each replica. */
export function keptBytesOf(model: Model, values: Values): number {
  const [shape, replicas] = resultShape(model, values);
  return tallyBytes(shape, replicas) - tallyBytes(shape, 0);
}
