// Site percolation. Each site of a square lattice is occupied with probability p, and a replica
// "spans" if a cluster of occupied neighbours joins the first row to the last.
//
// One replica serves every p (Newman and Ziff, 2000): its sites are occupied one by one in random
// order, and only the number of sites at which it first spans is kept.
import { defineModel, Xoshiro } from '@episweep/model';
import { BinomialTable } from '@episweep/stats';
import { replicasPerBlock } from './block-size.js';
import { NewmanZiff } from './newman-ziff.js';
import { clustersColumns, clustersFigure, snapshotMembers } from './snapshots.js';
import { siteCurve } from './spanning-curve.js';

/** The measured time to occupy one site. It serves only to forecast a run. */
const SECONDS_PER_SITE: number = 25e-9;

export const sitePercolation = defineModel({
  name: 'site-percolation',
  summary: 'Randomly occupied sites on a square lattice',

  parameters: {
    size: {
      type: 'integer',
      description: 'Side of the square lattice',
      default: 100,
      min: 2,
      max: 8192,
    },
    p: { type: 'real', description: 'Probability that a site is occupied', min: 0, max: 1 },
  },
  // The values that `episweep init` suggests. They lie around the threshold, p = 0.5927.
  starter: { p: [0.57, 0.58, 0.59, 0.6, 0.61] },

  // Each column gets a standard error beside it, here `spanning_se`.
  tables: {
    points: {
      spanning: 'Share of replicas with a cluster that touches the first and the last row',
    },
    clusters: clustersColumns('occupied'),
  },
  figures: () => [
    { kind: 'curves', title: 'Spanning', table: 'points', y: ['spanning'] },
    clustersFigure('empty', 'occupied'),
  ],

  // The critical p is where `spanning` rises through one half.
  transition: {
    control: 'p',
    crossing: 'spanning',
    level: 0.5,
    way: 'rising',
    method: 'half-spanning',
    // `spanning` is one half there by definition, so no column is printed beside the critical p.
    headline: [],
    // For the forecast of a search's cost. Only the built-in models give this.
    roughCurve: siteCurve,
  },

  // Replicas are run in blocks, and the error bars come from the scatter between blocks.
  defaultReplicas: 4096,
  replicasPerBlock,

  // A substrate is the costly work that several points share. Here it is the random orders of the
  // sites, which depend on `size` and not on p.
  substrate: {
    key: ({ size }) => ({ size }),
    cost: ({ size }) => ({
      seconds: replicasPerBlock({ size }) * size * size * SECONDS_PER_SITE,
      bytes: 8 * (size + 2) * (size + 2),
    }),
  },
  // What each value of p adds to that cost: one table of the binomial distribution.
  cost: ({ size }) => ({ seconds: 100e-6 + 1e-7 * size, bytes: 200 * size }),

  // What the key `keep` can ask for of a single replica.
  keptShape: () => ({
    outcomes: {
      threshold: 'Share of the sites that were occupied when the replica first spanned',
      spanning: 'Chance that the replica spans at this p, given its order of the sites',
    },
    areIndependent: true,
    headline: 'threshold',
    unnoted: ['spanning'],
  }),

  // `blocks` has one block for each value of p, all with the same size. The result has each block's
  // sum over its replicas, which the framework turns into a mean.
  simulate(blocks, substrateRandom) {
    const { size } = blocks[0].parameters;
    const lattice = new NewmanZiff(size, new Xoshiro(substrateRandom));
    const sitesNeeded = Array.from({ length: replicasPerBlock({ size }) }, () =>
      lattice.sitesToSpan(),
    );

    return blocks.map(({ parameters: { p }, kept }) => {
      // At a given p, the number of occupied sites is binomial. Each replica adds the probability
      // that this number is enough for it to span, which has the mean of a yes or no, and less noise.
      const occupied = new BinomialTable(p).of(size * size);
      const spanning = sitesNeeded.reduce((sum, needed) => sum + occupied.atLeast(needed), 0);
      sitesNeeded.forEach((needed, replica) =>
        kept?.outcomes(replica)?.set([needed / (size * size), occupied.atLeast(needed)]),
      );
      return { spanning: Float64Array.of(spanning) };
    });
  },
  estimate: ({ spanning }) => ({ points: { spanning } }),

  // `analysis.snapshots` plays one replica again, to show its lattice.
  ...snapshotMembers<{ size: number; p: number }>({
    hasGenerations: false,
    secondsOfReplica: ({ size }) => size * size * SECONDS_PER_SITE,
    replay({ size, p }, { substrate }, { replica }) {
      const generator = new Xoshiro(substrate);
      const lattice = new NewmanZiff(size, generator);
      for (let earlier = 0; earlier < replica; earlier++) lattice.sitesToSpan();
      const order = lattice.wholeOrder(lattice.sitesToSpan());
      // A binomial number, from the same draws for every p. So a larger p only adds sites.
      const occupied = order.reduce((count) => count + Number(generator.uniform() < p), 0);
      return { members: order.subarray(0, occupied) };
    },
  }),
});
