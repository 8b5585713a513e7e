// A guess at the critical point of sir-spreading, for the forecast of a search. No result depends on it.
import type { RoughSpreading } from '@episweep/experiments';
import type { SearchTask } from '@episweep/model';
import { doubtOfCriticalC, roughCriticalC } from '../agents/cost.js';
import type { AgentParameters } from '../agents/parameters.js';

/** The critical c of the full lattice. */
const FULL_C: number = 0.22;

/** The fit to the critical c falls to 0 near the lattice's own percolation threshold. */
const LEAST_C: number = 0.01;

/** The exponents are those of dynamical percolation, and the factors were measured. */
export function roughSpreading({ cell }: SearchTask): RoughSpreading {
  const parameters = cell as AgentParameters;
  const value = Math.max(LEAST_C, roughCriticalC(parameters));
  const power = (x: number, exponent: number): number => Math.exp(exponent * Math.log(x));
  return {
    value,
    responseAt: (time) => 1.25 * power(time, 0.663),
    radiusAt: (time) => 0.38 * power(value / FULL_C, 0.3) * power(time, 0.885),
    survivalAt: (time) => 0.85 * power(time * value, -0.092),
    doubt: doubtOfCriticalC(parameters),
  };
}
