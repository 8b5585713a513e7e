// Forecasts the time and memory of a run. No result depends on these numbers, and near a threshold
// they may be off by a factor of ten.
import type { Cost } from '@episweep/model';
import { latticeOf } from '@episweep/space';
import { MOST_KERNEL_BYTES } from './engine/events/kernel-memory.js';
import type { Rates } from './rules/rates.js';
import type { Scales } from './rules/scales.js';
import { hasMobility, isInSteps } from './settings.js';

export const SECONDS_TO_SET_UP: number = 3e-4;

/** One attempt at a change, and one node's share of a step or a unit of time in which individuals move. */
const SECONDS_PER_ATTEMPT: number = 20e-9;
const SECONDS_PER_MOVE: number = 60e-9;
const SECONDS_PER_NODE_AND_STEP: number = 10e-9;

/** A thread's own arrays: for each node, for its timer, and for each end of a link while the kernel has a copy of those. */
const BYTES_PER_NODE: number = 20;
const BYTES_PER_TIMER: number = 32;
const BYTES_PER_END: number = 3;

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
  const copy = latticeOf(point) ? 0 : BYTES_PER_END * degree * nodes;
  return {
    seconds:
      SECONDS_PER_ATTEMPT * attemptRate * infectedTime +
      (hasMobility(point) ? secondsToMove * nodes * time : 0),
    bytes:
      (BYTES_PER_NODE + (rates.delays.length > 0 ? BYTES_PER_TIMER : 0)) * nodes +
      (copy < MOST_KERNEL_BYTES ? copy : 0),
  };
}
