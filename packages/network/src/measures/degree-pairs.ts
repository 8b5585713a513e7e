// The table `degree_pairs` of network-measures: how many links join the nodes of two degrees, as a share
// of the most that a simple graph can have (Boguñá, Pastor-Satorras and Vespignani, as in Silva's (4.9)).
import {
  type Column,
  type Computation,
  EpisweepError,
  type Figure,
  type Group,
  type Rows,
  type Tally,
  type Values,
} from '@episweep/model';
import {
  type Graph,
  mostDistinctDegrees,
  networkIn,
  type NetworkParameters,
  nodeCount,
  roughSizeOf,
} from '@episweep/space';
import { withoutTop } from './centrality.js';
import { Degrees } from './degrees.js';

/** The table has the square of this as its most rows. */
const MOST_DEGREES: number = 2000;

export const DEGREE_PAIRS_KEY: Group = {
  type: 'group',
  description: 'Counts the links between each two degrees',
  keys: {},
};

export const DEGREE_PAIR_COLUMNS: Readonly<Record<string, Column>> = {
  k: { description: 'Degree', exact: 'integer' },
  k_other: { description: 'Degree at the other end', exact: 'integer' },
  ends: {
    description: 'Links between them; for equal degrees each counts twice',
    exact: 'integer',
  },
  ratio: { description: 'That number over the most that there could be', exact: 'real' },
  ratio_uncorrelated: {
    description: 'That ratio if links joined their ends at random',
    exact: 'real',
  },
  must_correlate: { description: 'ratio_uncorrelated is above 1', exact: 'boolean' },
};

const MAP = { kind: 'map', table: 'degree_pairs', x: 'k', y: 'k_other' } as const;

export const DEGREE_PAIR_FIGURES: readonly Figure[] = [
  {
    ...MAP,
    title: 'Degrees that a simple graph must correlate',
    value: ['must_correlate'],
    labels: ['ratio up to 1', 'ratio above 1'],
  },
  { ...MAP, title: 'Links between two degrees', value: ['ratio', 'ratio_uncorrelated', 'ends'] },
];

export const degreePairs: Computation<Values, { readonly degree_pairs?: Values }> = {
  key: (point, { degree_pairs: isWanted }) => isWanted && withoutTop(point),
  shape(point) {
    const { nodes, ends } = roughSizeOf(point as NetworkParameters);
    const degrees = Math.min(
      MOST_DEGREES,
      mostDistinctDegrees(ends),
      point.path ? Infinity : nodes,
    );
    return { pairEnds: { merge: 'once', atMost: degrees * degrees } };
  },
  cost: (point) => ({
    seconds: 1e-3 + 3e-8 * roughSizeOf(point as NetworkParameters).ends,
    bytes: 8 * MOST_DEGREES * MOST_DEGREES,
  }),
  compute: (_, context) => ({ pairEnds: countEnds(networkIn(context)) }),
};

/** A square array, with a row and a column for each degree that occurs. */
function countEnds(graph: Graph): Float64Array {
  const degrees = new Degrees(graph);
  const width = degrees.k.length;
  if (width > MOST_DEGREES)
    throw new EpisweepError(
      'input',
      `the network has ${width} different degrees, and degree_pairs takes at most ${MOST_DEGREES}`,
    );
  const ends = new Float64Array(width * width);
  for (let node = 0; node < nodeCount(graph); node++)
    for (let at = graph.offsets[node]; at < graph.offsets[node + 1]; at++)
      ends[degrees.rowOf(node) * width + degrees.rowOf(graph.targets[at])]++;
  return ends;
}

export function degreePairRows({ k, count, pairEnds: ends }: Tally): Rows {
  const allEnds = k.reduce((sum, degree, i) => sum + degree * count[i], 0);
  const column = (valueOf: (i: number, j: number, found: number) => number): Float64Array =>
    ends.map((found, at) => valueOf(Math.floor(at / k.length), at % k.length, found));
  const most = (i: number, j: number): number =>
    Math.min(k[i] * count[i], k[j] * count[j], count[i] * count[j]);
  const uncorrelated = column((i, j) => (k[i] * count[i] * k[j] * count[j]) / allEnds / most(i, j));
  return {
    k: column((i) => k[i]),
    k_other: column((_, j) => k[j]),
    ends,
    ratio: column((i, j, found) => found / most(i, j)),
    ratio_uncorrelated: uncorrelated,
    must_correlate: uncorrelated.map((ratio) => Number(ratio > 1)),
  };
}
