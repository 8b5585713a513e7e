// Forecasts the time and memory of a run. No result depends on these numbers, and near a threshold
// they may be off by a factor of ten.
import type { Cost } from '@episweep/model';
import type { Rates } from './rules/rates.js';
import type { Scales } from './rules/scales.js';
import { hasMobility, isInSteps } from './settings.js';

export const SECONDS_TO_SET_UP: number = 3e-4;

/** One attempt at a change, and one node's share of a step or a unit of time in which individuals move. */
const SECONDS_PER_ATTEMPT: number = 30e-9;
const SECONDS_PER_MOVE: number = 60e-9;
const SECONDS_PER_NODE_AND_STEP: number = 10e-9;

/** A thread's own arrays: for each node, and for each end of a link while the kernel has a copy of those. */
const BYTES_PER_NODE: number = 32;
const MOST_COPIED_BYTES: number = 64e6;

/** One run that lasts for `time`, during which the number of infected adds up to `infectedTime`. */
export function runCost(rates: Rates, scales: Scales, time: number, infectedTime: number): Cost {
  const { point } = rates;
  const { nodes, degree, transmission } = scales;
  const attemptRate = isInSteps(point)
    ? (1 + degree) / point.dt / 2
    : 2 / scales.infectedTime + Math.min(4 / scales.infectedTime, transmission) * degree + point.d;
  const secondsToMove = isInSteps(point)
    ? SECONDS_PER_NODE_AND_STEP / point.dt
    : SECONDS_PER_MOVE * point.mobility;
  return {
    seconds:
      SECONDS_PER_ATTEMPT * attemptRate * infectedTime +
      (hasMobility(point) ? secondsToMove * nodes * time : 0),
    bytes: BYTES_PER_NODE * nodes + Math.min(MOST_COPIED_BYTES, 4 * degree * nodes),
  };
}
