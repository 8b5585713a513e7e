// Guesses at the critical point of a definition from its rates alone, for the forecast of a search. No
// result depends on these numbers.
import type { RoughSpreading } from '@episweep/experiments';
import type { RoughCurve, SearchTask } from '@episweep/model';
import { latticeOf } from '@episweep/space';
import { ratesAt } from './control.js';
import type { Rules } from './rules/rules.js';
import { Scales } from './rules/scales.js';

const DOUBT: string = "a definition's critical value is only guessed from its rates";

const BISECTIONS: number = 14;

/** Exponents of the time: that of the survival's decay, of the response of θ, and of the radius. */
type Exponents = readonly [delta: number, response: number, radius: number];

/** By the lattice's dimensions. A network counts as three. Dynamical percolation has no transition in one. */
const DIRECTED: readonly Exponents[] = [
  [0.16, 0.58, 0.63],
  [0.45, 0.77, 0.57],
  [0.73, 0.9, 0.53],
];
const DYNAMICAL: readonly Exponents[] = [
  [0.09, 0.66, 0.89],
  [0.09, 0.66, 0.89],
  [0.35, 0.83, 0.73],
];

export function roughSpreading(rules: Rules, task: SearchTask): RoughSpreading {
  const { value, sensitivity } = roughThreshold(rules, task);
  const rates = ratesAt(rules, task, value);
  const { period } = new Scales(rates);
  const dimensions = latticeOf(rates.point)?.dimensions ?? 3;
  const [delta, response, radius] = (rates.canReinfect ? DIRECTED : DYNAMICAL)[dimensions - 1];
  return {
    value,
    responseAt: (time) => 0.8 * sensitivity * power(time / period, response),
    radiusAt: (time) => 1.3 * power(time / period, radius),
    survivalAt: (time) => Math.min(1, 0.75 * power(time / period, -delta)),
    doubt: DOUBT,
  };
}

/** The curve of the susceptibility in a quasi-stationary run. */
export function roughSusceptibility(rules: Rules, task: SearchTask): RoughCurve {
  const { value, sensitivity } = roughThreshold(rules, task);
  const { nodes, period } = new Scales(ratesAt(rules, task, value));
  // The critical state takes about the root of the number of nodes, in periods, to forget itself.
  const memory = Math.sqrt(nodes);
  return {
    value,
    width: 2 / (sensitivity * memory),
    noise: Math.sqrt((memory * period) / Number(task.cell.average)),
    doubt: DOUBT,
  };
}

/**
 * The value at which one individual infects as many neighbours as at the thresholds of the contact process
 * and of SIR on a lattice. `sensitivity` is how fast the logarithm of that number changes there.
 */
function roughThreshold(rules: Rules, task: SearchTask): { value: number; sensitivity: number } {
  const excessAt = (value: number): number => {
    const rates = ratesAt(rules, task, value);
    const { reproduction, degree, infectedTime, period } = new Scales(rates);
    const [reinfecting, immunising] = [0.6 / degree, 2.2 / Math.max(2, degree - 2)];
    const immunity = rates.canReinfect ? (1 - infectedTime / period) / 2 : 1;
    return Math.log(reproduction / (1 + reinfecting + immunity * (immunising - reinfecting)));
  };
  let { low, high } = task;
  const way = Math.sign(excessAt(high) - excessAt(low));
  // Such a parameter as mobility or waning may leave that number alone.
  if (!way) return { value: (low + high) / 2, sensitivity: 0.3 / (high - low) };
  for (let i = 0; i < BISECTIONS; i++) {
    const middle = (low + high) / 2;
    if (way * excessAt(middle) > 0) high = middle;
    else low = middle;
  }
  const sensitivity = Math.abs(excessAt(high) - excessAt(low)) / (high - low);
  const isSound = sensitivity > 0 && sensitivity < Infinity;
  return {
    value: (low + high) / 2,
    sensitivity: isSound ? sensitivity : 1 / (task.high - task.low),
  };
}

function power(x: number, exponent: number): number {
  return Math.exp(exponent * Math.log(x));
}
