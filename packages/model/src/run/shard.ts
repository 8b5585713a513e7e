// Runs a shard: the blocks that a worker is given as one unit of work. Each block has its own
// random stream. A point is one value for each parameter, and a block is a fixed number of its
// replicas. A substrate is something costly that several points share, such as a network.
import type { Built, Context, ReadInput } from '../definition/context.js';
import type { Model } from '../definition/model.js';
import type { Values } from '../definition/parameter.js';
import { blockStream, lastingStream, substrateStream } from '../random/streams.js';
import { encodeMeasurements, findShapeMismatch, type Tally, tallyBytes } from '../tally/tally.js';
import { computationIn, resultShape } from './computation.js';
import { blockKey } from './identity.js';
import { withKernelRoom } from './kernel.js';

/** The same run of consecutive blocks for each of several points that share their substrates. */
export interface Shard {
  /** Each entry is a point's parameters, or the values that stand for a computation. */
  readonly points: readonly Values[];
  readonly firstBlock: number;
  readonly blockCount: number;
}

export interface BlockResult {
  /** The point's `blockKey`. */
  readonly key: string;
  readonly block: number;
  readonly tally: Tally;
}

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
  shard: Shard,
  { readInput = noInput, checkpoint = { offer: () => undefined }, ...given }: Partial<Context> = {},
): BlockResult[] {
  const built = given.built ?? buildSubstrate(model, seed, shard.points[0], readInput);
  const keys = shard.points.map((parameters) => blockKey(model, parameters, seed));
  const substrate = model.substrate?.key(shard.points[0]) ?? {};
  const context = { readInput, built, checkpoint };
  const computations = shard.points.map((values) => computationIn(model, values));
  const results: BlockResult[] = [];
  for (let block = shard.firstBlock; block < shard.firstBlock + shard.blockCount; block++) {
    const simulated = withKernelRoom(() => {
      const blocks = shard.points.flatMap((parameters, i) =>
        computations[i] ? [] : [{ parameters, index: block, random: blockStream(keys[i], block) }],
      );
      return blocks.length > 0
        ? model.simulate(blocks, substrateStream(model, substrate, seed, block), context)
        : [];
    });
    let next = 0;
    shard.points.forEach((values, i) => {
      const tally = encodeMeasurements(
        computations[i]?.compute(values, context) ?? simulated[next++],
      );
      const mismatch = findTallyMismatch(model, values, tally);
      if (mismatch) throw new Error(`${model.name} returned a tally that ${mismatch}`);
      results.push({ key: keys[i], block, tally });
    });
  }
  return results;
}

function noInput(hash: string): never {
  throw new Error(`${hash} is no input of this shard`);
}

/** How the tally of a block or a computation differs from the shape that its model declares, if it does. */
export function findTallyMismatch(model: Model, values: Values, tally: Tally): string | undefined {
  return findShapeMismatch(...resultShape(model, values), tally);
}

/** The most bytes that the tally of a block or a computation can take, in a message or on disk. */
export function tallyBytesOf(model: Model, values: Values): number {
  return tallyBytes(...resultShape(model, values));
}
