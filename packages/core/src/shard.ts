import { blockKey } from './identity.js';
import type { Built, Context, Model, ReadInput, Tally, TallyShape, Values } from './model.js';
import { quote } from './names.js';
import { blockStream, lastingStream, substrateStream } from './streams.js';

/** The same run of consecutive blocks for each of several points that share their substrates. */
export interface Shard {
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

/** The lasting substrate of a point, or nothing for a model without one. */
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
  const results: BlockResult[] = [];
  for (let block = shard.firstBlock; block < shard.firstBlock + shard.blockCount; block++) {
    const tallies = model.simulate(
      shard.points.map((parameters, i) => ({
        parameters,
        index: block,
        random: blockStream(keys[i], block),
      })),
      substrateStream(model, substrate, seed, block),
      { readInput, built, checkpoint },
    );
    keys.forEach((key, i) => {
      const flaw = findFlaw(model, shard.points[i], tallies[i]);
      if (flaw) throw new Error(`${model.name} returned a tally that ${flaw}`);
      results.push({ key, block, tally: tallies[i] });
    });
  }
  return results;
}

function noInput(hash: string): never {
  throw new Error(`${hash} is no input of this shard`);
}

/** How a tally differs from the shape that its model declares, if it does. */
export function findFlaw(model: Model, parameters: Values, tally: Tally): string | undefined {
  const shape = model.tallyShape(parameters);
  for (const [name, length] of Object.entries(shape)) {
    const found = Object.hasOwn(tally, name) ? tally[name].length : 0;
    if (typeof length === 'number' ? found !== length : found > length.atMost)
      return `has ${found} values of ${name} in place of ${longest(length)}`;
  }
  const extra = Object.keys(tally).find((name) => !Object.hasOwn(shape, name));
  return extra === undefined ? undefined : `has an undeclared array ${quote(extra)}`;
}

/** A generous allowance for the names and lengths that go with an array, on the wire or on disk. */
const LABEL_BYTES: number = 64;

export function tallyBytesOf(model: Model, parameters: Values): number {
  return Object.entries(model.tallyShape(parameters)).reduce(
    (bytes, [name, length]) => bytes + 8 * longest(length) + name.length + LABEL_BYTES,
    0,
  );
}

function longest(length: TallyShape[string]): number {
  return typeof length === 'number' ? length : length.atMost;
}
