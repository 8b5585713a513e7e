// The two ways to find the critical c of sir-spreading: by extrapolating to an infinite time, or as the
// c whose growth a power law fits best (by r², the coefficient of determination).
import { asymptotic, bestR2 } from '@episweep/experiments';
import type { Method, Values } from '@episweep/model';
import { MAX_SIZE } from '@episweep/space';
import { type AgentParameters, agentsMove } from '../agents/parameters.js';
import { roughSpreading } from './rough.js';

/** About the θ of dynamical percolation, as a search's short runs show it. */
const LIKELY_THETA: number = 0.6;

/**
 * The lattice of a search's short runs. No critical epidemic reaches half way round it: their
 * spread is at most that of the full lattice, whose root-mean-square radius is 0.45 t^0.885.
 */
function firstSize(_: Values, steps: number): number {
  return Math.min(MAX_SIZE, 10 * Math.ceil(1 + 0.14 * Math.exp(0.885 * Math.log(steps))));
}

export const METHODS: readonly Method[] = [
  asymptotic({
    chooses: ['size', 'steps'],
    valuesOf: (size, steps) => ({ size, steps }),
    admits: ({ c }) => Number(c) > 0 && Number(c) <= 1,
    period: ({ c }) => 1 / Number(c),
    rowTime: () => 1,
    firstSize,
    largestSize: () => MAX_SIZE,
    hasMobility: (point) => agentsMove(point as AgentParameters),
    likelyTheta: LIKELY_THETA,
    growsUpward: () => false,
    rough: roughSpreading,
  }),
  bestR2(
    {
      title: 'The c with the best r²',
      text:
        "The method best-r2 is Cruz's, and does not give the true critical point. It takes the c whose " +
        'growth looks most like a power law over this many steps, which tends to lie below the true c, ' +
        'so that theta comes out above the true 0.5845. The errors do not cover that. For the true ' +
        'point, leave out c, size and steps, and write ' +
        '"search: { between: [0.01, 0.3], tolerance: 0.001, method: asymptotic }".',
    },
    () => false,
    (task) => [roughSpreading(task), Number(task.cell.steps)],
  ),
];
