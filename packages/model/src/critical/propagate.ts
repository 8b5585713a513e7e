// Jackknife errors of numbers that are derived from the estimates of several points. A point is one
// value for each parameter, and a block is a fixed number of its replicas. The jackknife leaves out
// one group of blocks at a time.
import { errorColumn, type Estimates } from '../tables/rows.js';
import type { SimulatedPoint } from './method.js';

/**
 * A point's estimates, moved by their noise. `weights` has pairs of a group of blocks and a weight.
 * Each pair adds the change from leaving that group out, times the weight. The changes are scaled
 * so that their squares add up to the jackknife variance.
 */
export function shiftedEstimates(
  { estimates, leftOut }: SimulatedPoint,
  weights: Iterable<[number, number]>,
): Estimates {
  const moved = { ...estimates };
  const scale = Math.sqrt(1 - 1 / leftOut.length);
  for (const [group, weight] of weights) {
    const without = leftOut[group];
    for (const name in without) moved[name] += scale * weight * (without[name] - estimates[name]);
  }
  return moved;
}

type Derive = (points: readonly Estimates[]) => Estimates;

/**
 * How far each group of blocks moves numbers that are derived from several points. A group is left
 * out of all points at once, which keeps the correlation that a shared substrate gives them.
 */
export function jackknifeShifts(simulated: readonly SimulatedPoint[], derive: Derive): Estimates[] {
  const whole = derive(simulated.map(({ estimates }) => estimates));
  const groups = Math.max(...simulated.map(({ leftOut }) => leftOut.length));
  return Array.from({ length: groups }, (_, group) => {
    const moved = derive(
      simulated.map((simulatedPoint) => shiftedEstimates(simulatedPoint, [[group, 1]])),
    );
    const shifts: Record<string, number> = {};
    for (const name in whole) shifts[name] = moved[name] - whole[name];
    return shifts;
  });
}

/** Numbers derived from several points, with their jackknife errors added as `_se`. */
export function propagate(
  simulated: readonly SimulatedPoint[],
  derive: Derive,
  noiseShifts: readonly Estimates[] = jackknifeShifts(simulated, derive),
): Estimates {
  const whole = derive(simulated.map(({ estimates }) => estimates));
  const errors = Object.keys(whole).map((name): [string, number] => {
    const squares = noiseShifts.reduce((sum, shift) => sum + shift[name] * shift[name], 0);
    return [errorColumn(name), noiseShifts.length > 0 ? Math.sqrt(squares) : NaN];
  });
  return { ...whole, ...Object.fromEntries(errors) };
}
