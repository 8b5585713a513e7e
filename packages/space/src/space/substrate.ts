// Builds a lattice or a network once, for all the points and threads that run on it.
import { EpisweepError, type Built, type Random, type Substrate } from '@episweep/model';
import { unpack, unpackWeights } from '../file/pack.js';
import { degreeOf, type Graph, nodeCount, sharedInts } from '../graph/graph.js';
import { type Network, networkSubstrate } from '../graph/network.js';
import { latticeOf, networkParametersOf, type SpaceParameters } from './parameters.js';
import { doublesIn, Space, type SpaceArrays } from './space.js';

const SECONDS_PER_SITE: number = 1e-9;

/** Whole numbers up to this have room to spare in a double, so that a scaled weight rounds to the right one. */
const LARGEST_STRENGTH: number = 2.8e14;

export const spaceSubstrate: Substrate<SpaceParameters> = {
  noun: 'graph',
  // A network has the key that the models for networks give it, and so is the same graph.
  key(parameters) {
    const { network, size } = parameters;
    return latticeOf(parameters)
      ? { network, size }
      : networkSubstrate.key(networkParametersOf(parameters));
  },

  cost(parameters) {
    const sites = latticeOf(parameters)?.sites;
    if (sites) return { seconds: SECONDS_PER_SITE * sites, bytes: sites };
    const { diffusion = '' } = parameters;
    return networkSubstrate.cost({ ...networkParametersOf(parameters), diffusion });
  },

  build(parameters, random, readInput): SpaceArrays {
    const lattice = latticeOf(parameters);
    const identify = (): Int32Array => new Int32Array(4).map(() => random.int32());
    if (lattice) {
      const degrees = Int32Array.of(lattice.degree);
      return {
        ...lattice.links(),
        classSizes: Int32Array.of(lattice.sites),
        smallestDegrees: degrees,
        largestDegrees: degrees,
        identity: identify(),
      };
    }
    const network = networkSubstrate.build?.(
      networkParametersOf(parameters),
      random,
      readInput,
    ) as Network;
    return {
      ...network,
      ...classesOf(network),
      ...(parameters.network === 'file' && weightsOf(network, readInput(String(parameters.path)))),
      identity: identify(),
    };
  },
};

/** The space that `spaceSubstrate` built, from a running model's context. */
export function spaceIn({ built }: { built: Built }, parameters: SpaceParameters): Space {
  return new Space(built as unknown as SpaceArrays, latticeOf(parameters));
}

/** Builds a space that needs no file, outside any campaign. */
export function buildSpace(parameters: SpaceParameters, random: Random): Space {
  const built = spaceSubstrate.build?.(parameters, random, () => new Uint8Array()) ?? {};
  return spaceIn({ built }, parameters);
}

/** Each degree up to 8 has its own range. Each doubling then has four ranges up to 32, and two beyond. */
function rangeOf(degree: number): number {
  if (degree <= 8) return degree;
  const bits = 32 - Math.clz32(degree - 1);
  if (degree <= 32) return 4 * bits - 7 + (((degree - 1) >> (bits - 3)) & 3);
  return 2 * bits + 5 + (((degree - 1) >> (bits - 2)) & 1);
}

/** Sorts the nodes into degree classes: those ranges of degree that have any node. */
function classesOf(
  graph: Graph,
): Pick<SpaceArrays, 'degreeClasses' | 'classSizes' | 'smallestDegrees' | 'largestDegrees'> {
  const nodes = nodeCount(graph);
  const sizes = new Int32Array(rangeOf(nodes) + 1);
  const [smallest, largest] = [sizes.map(() => nodes), sizes.slice()];
  const degreeClasses = new Uint8Array(new SharedArrayBuffer(nodes));
  for (let node = 0; node < nodes; node++) {
    const degree = degreeOf(graph, node);
    const range = (degreeClasses[node] = rangeOf(degree));
    sizes[range]++;
    if (degree < smallest[range]) smallest[range] = degree;
    if (degree > largest[range]) largest[range] = degree;
  }
  const used = [...sizes.keys()].filter((range) => sizes[range] > 0);
  const classOfRange = sizes.map((_, range) => used.indexOf(range));
  for (let node = 0; node < nodes; node++) degreeClasses[node] = classOfRange[degreeClasses[node]];
  const ofUsed = (values: Int32Array): Int32Array => Int32Array.from(used, (i) => values[i]);
  return {
    degreeClasses,
    classSizes: ofUsed(sizes),
    smallestDegrees: ofUsed(smallest),
    largestDegrees: ofUsed(largest),
  };
}

/** A weight may change by this share of itself when it is made whole. */
const MOST_ROUNDING: number = 1e-4;

/** The weights in a packed file, for the nodes that `network` kept of it. Undefined if it has none. */
function weightsOf(network: Network, packed: Uint8Array): Partial<SpaceArrays> | undefined {
  const given = unpackWeights(packed);
  if (!given) return undefined;
  const { offsets, targets, originals } = network;
  const nodes = nodeCount(network);
  const [inwardBytes, outwardBytes, strengthBytes, weightScale] = [
    targets.length,
    targets.length,
    nodes,
    2,
  ].map((length) => new Uint8Array(new SharedArrayBuffer(8 * length)));
  const [inward, outward, strengths] = [inwardBytes, outwardBytes, strengthBytes].map(doublesIn);

  const wholeOffsets = unpack(packed).offsets;
  let largestStrength = 0;
  for (let node = 0; node < nodes; node++) {
    let strength = 0;
    let from = wholeOffsets[originals?.[node] ?? node];
    for (let link = offsets[node]; link < offsets[node + 1]; link++, from++) {
      strength += inward[link] = given.inward[from];
      outward[link] = given.outward[from];
    }
    largestStrength = Math.max(largestStrength, strength);
  }

  const largest = largestStrength;
  const scale = scaleFor(inward, largest);
  const scaled = (weight: number): number => {
    const whole = Math.round(weight * scale);
    if (Math.abs(whole - weight * scale) <= MOST_ROUNDING * whole) return whole;
    throw new EpisweepError(
      'input',
      `the network file's weight ${weight} is too small beside the ${largest} that one node has in all. ` +
        'Weights may span about 11 powers of ten. Set those that are too small to matter to 0.',
    );
  };
  const inDegrees = sharedInts(nodes);
  largestStrength = 0;
  for (let node = 0; node < nodes; node++) {
    for (let link = offsets[node]; link < offsets[node + 1]; link++) {
      strengths[node] += inward[link] = scaled(inward[link]);
      outward[link] = scaled(outward[link]);
      if (inward[link] > 0) inDegrees[node]++;
    }
    largestStrength = Math.max(largestStrength, strengths[node]);
  }
  doublesIn(weightScale).set([scale, largestStrength]);
  return {
    inward: inwardBytes,
    outward: outwardBytes,
    strengths: strengthBytes,
    weightScale,
    inDegrees,
  };
}

/** The smallest power of ten that makes every weight whole, or else the largest that keeps their sums exact. */
function scaleFor(weights: Float64Array, largestStrength: number): number {
  let exponent = 0;
  const scale = (shift: number = 0): number => Number(`1e${exponent + shift}`);
  while (largestStrength * scale() > LARGEST_STRENGTH) exponent--;
  const isWhole = (value: number): boolean => Math.abs(value - Math.round(value)) <= 1e-15 * value;
  let current = scale();
  for (const weight of weights) {
    while (!isWhole(weight * current)) {
      if (largestStrength * scale(1) > LARGEST_STRENGTH) return current;
      exponent++;
      current = scale();
    }
  }
  return current;
}
