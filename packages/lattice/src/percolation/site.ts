import { defineModel, Xoshiro } from '@episweep/model';
import { sizeParameter } from '@episweep/space';
import { BinomialTable } from '@episweep/stats';
import { NewmanZiff } from './newman-ziff.js';
import { epidemicFigures, replicasPerBlock, SPANNING } from './spanning.js';

const SECONDS_PER_SITE: number = 25e-9;

export const sitePercolation = defineModel({
  name: 'site-percolation',
  version: 1,
  summary: 'Randomly occupied sites on a square lattice',
  parameters: {
    size: sizeParameter('Side of the square lattice', 100),
    p: { type: 'real', description: 'Probability that a site is occupied', min: 0, max: 1 },
  },
  starter: { p: [0.57, 0.58, 0.59, 0.6, 0.61] },
  defaultReplicas: 4096,
  tables: { points: { spanning: SPANNING } },
  transition: {
    control: 'p',
    crossing: 'spanning',
    level: 0.5,
    way: 'rising',
    method: 'half-spanning',
    headline: [],
  },
  figures: () => epidemicFigures(),

  substrate: {
    key: ({ size }) => ({ size }),
    cost: ({ size }) => ({
      seconds: replicasPerBlock({ size }) * size * size * SECONDS_PER_SITE,
      bytes: 8 * (size + 2) * (size + 2),
    }),
  },

  replicasPerBlock,
  cost: ({ size }) => ({ seconds: 100e-6 + 1e-7 * size, bytes: 200 * size }),

  // A replica spans at p if the number of occupied sites, which is binomial, reaches its count. It
  // is credited with the probability of that, which has the same mean as a yes or no and less noise.
  simulate(blocks, substrate) {
    const { size } = blocks[0].parameters;
    const lattice = new NewmanZiff(size, new Xoshiro(substrate));
    const counts = Array.from({ length: replicasPerBlock({ size }) }, () => lattice.sitesToSpan());
    return blocks.map(({ parameters: { p } }) => {
      const occupied = new BinomialTable(p).of(size * size);
      return {
        spanning: Float64Array.of(counts.reduce((sum, count) => sum + occupied.atLeast(count), 0)),
      };
    });
  },
});
