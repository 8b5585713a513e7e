// The model sis-star (Silva, 2016): how long SIS with diffusion survives on a star, by its master
// equation. The centre has n leaves. Each leaf has degree k, and an infected individual that moves
// along one of its other links is lost. λ is the rate of infection, and d that of moves; healing
// has rate 1.
import { defineModel } from '@episweep/model';
import { DIFFUSION_RATE, MAX_NODES } from '@episweep/space';
import { INFECTION_RATE } from '../sis/parameters.js';

type StarParameters = {
  readonly leaves: number;
  readonly leaf_degree: number;
  readonly d: number;
  readonly lambda: number;
};

const PRECISION: number = 1e-12;

/** The iteration gives up when states times iterations exceeds this, which takes about a minute. */
const MOST_WORK: number = 5e9;

export const sisStar = defineModel({
  name: 'sis-star',
  summary: 'How long SIS with diffusion lives on a star whose leaves lead out of it',
  parameters: {
    leaves: { type: 'integer', description: 'Degree of the centre', min: 1, max: MAX_NODES },
    leaf_degree: {
      type: 'real',
      description: 'Degree of a leaf; all but one of its links lead away',
      default: 3,
      min: 1,
      max: MAX_NODES,
    },
    d: DIFFUSION_RATE,
    lambda: INFECTION_RATE,
  },
  starter: { leaves: [100, 1000], d: [0, 2.5, 10], lambda: [0.05] },
  tables: {
    points: {
      lifespan: {
        description:
          'Mean time to extinction from the quasi-stationary state, by the master equation',
        exact: 'real',
      },
      lifespan_bcps: { description: 'The same, by the approximation in cycles', exact: 'real' },
      threshold: { description: 'Threshold by quenched mean-field theory', exact: 'real' },
    },
  },
  figures: () => [
    {
      kind: 'curves',
      title: 'Lifespan of the star',
      table: 'points',
      y: ['lifespan', 'threshold'],
      beside: ['lifespan_bcps'],
      log: 'y',
    },
  ],
  isDeterministic: true,
  tallyShape: () => ({ lifespan: 1 }),
  cost: ({ leaves }) => ({ seconds: 1e-4 + 1e-6 * leaves, bytes: 64 * leaves }),
  simulate: (blocks) =>
    blocks.map(({ parameters }) => ({ lifespan: Float64Array.of(lifespan(parameters)) })),
  estimate({ lifespan: exact }, { leaves: n, leaf_degree: k, lambda, d }) {
    const cycles = (lambda * d + (d * d) / k + n * lambda * (lambda + d / k)) / ((1 + d) * (1 + d));
    // The positive root of (λk + d)(λn + d) = k(1 + d)², in the form that loses no digits.
    const surplus = k * (1 + d) * (1 + d) - d * d;
    const threshold =
      (2 * surplus) / (d * (n + k) + Math.sqrt(d * d * (n + k) * (n + k) + 4 * n * k * surplus));
    return {
      points: {
        lifespan: exact,
        lifespan_bcps: [(2 / (1 + d)) * Math.exp(cycles)],
        threshold: [threshold],
      },
    };
  },
  warnings: ({ lifespan: value }) =>
    Number.isFinite(value) ? [] : ['the lifespan is null: it is above 1e308, or did not converge'],
});

/**
 * The lifespan of the quasi-stationary state: one over the master equation's slowest rate of decay,
 * by inverse iteration.
 *
 * State 2m + 1 has m infected leaves and an infected centre, and state 2m a susceptible one. No rate
 * jumps more than two states, so they are eliminated from the top. Nothing is ever subtracted, which
 * keeps every digit of even a huge lifespan.
 */
function lifespan({ leaves, leaf_degree: k, lambda, d }: StarParameters): number {
  const top = 2 * leaves + 1;
  const leafLoss = 1 + (d * (k - 1)) / k;
  // After the elimination, a state's value is its `constant`, plus these weights times the values
  // of the two states below it.
  const [constant, weightOneDown, weightTwoDown, values] = [0, 1, 2, 3].map(
    () => new Float64Array(top + 3),
  );
  values.fill(1, 1);
  for (let iteration = 0, last = 0; ; iteration++) {
    for (let state = top; state >= 1; state--) {
      const m = state >>> 1;
      const isCentreInfected = state % 2 === 1;
      const upTwo = isCentreInfected ? lambda * (leaves - m) : 0;
      const upOne =
        (isCentreInfected ? (d * (leaves - m)) / leaves : lambda * m) +
        upTwo * weightOneDown[state + 2];
      const downOne = (isCentreInfected ? 1 : (d * m) / k) + upOne * weightTwoDown[state + 1];
      const down = downOne + leafLoss * m;
      constant[state] =
        (values[state] + upTwo * constant[state + 2] + upOne * constant[state + 1]) / down;
      weightOneDown[state] = downOne / down;
      weightTwoDown[state] = (leafLoss * m) / down;
    }
    // The values are scaled so that the first is 1, which makes its growth the eigenvalue.
    const growth = constant[1];
    if (!(Math.abs(growth - last) > PRECISION * growth)) return growth;
    if (iteration * top > MOST_WORK) return NaN;
    last = growth;
    for (let state = 2; state <= top; state++)
      values[state] =
        constant[state] / growth +
        weightOneDown[state] * values[state - 1] +
        weightTwoDown[state] * values[state - 2];
  }
}
