import { peak } from '../src/critical/features.js';
import { methodForFeature } from '../src/critical/narrow-window.js';
import { completeModel } from '../src/definition/model.js';

/** Averages uniform numbers, so every estimate and error is known in closed form. */
export const toy = completeModel({
  name: 'toy',
  version: 1,
  summary: 'A noisy parabola',
  parameters: {
    width: { type: 'integer', description: 'Tally length', default: 1, min: 1, max: 10_000_000 },
    noise: { type: 'real', description: 'Range of the noise', default: 1, min: 0, max: 100 },
    kind: {
      type: 'choice',
      description: 'Kind',
      default: 'plain',
      choices: ['plain', 'broken', '=1+1'],
    },
    x: { type: 'real', description: 'Position', min: -1, max: 1 },
  },
  analysis: { scale: { type: 'real', description: 'Factor', default: 1, min: 0, max: 10 } },
  starter: { x: [0] },
  defaultReplicas: 80,
  tables: { points: { height: { description: 'Mean of the noise, less x squared' } } },
  transition: { control: 'x', methods: [methodForFeature('highest', peak('height'), ['height'])] },
  substrate: {
    key: ({ noise }) => (noise > 1 ? { noise } : undefined),
    cost: () => ({ seconds: 0.01, bytes: 1000 }),
  },
  replicasPerBlock: () => 10,
  tallyShape: ({ width }) => ({ sum: width }),
  cost: () => ({ seconds: 0.01, bytes: 100 }),
  simulate: (blocks) =>
    blocks.map(({ parameters: { width, noise, kind, x }, random }) => {
      if (kind === 'broken') throw new Error('this toy is broken');
      let sum = 0;
      for (let i = 0; i < 10; i++) sum += noise * (random() - 0.5) - x * x;
      return { sum: new Float64Array(width).fill(sum) };
    }),
  estimate: ({ sum }, _, { scale }) => ({ points: { height: [scale * sum.at(-1)] } }),
});
