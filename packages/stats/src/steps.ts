// Finds the steps in which values come, such as 2 for even counts, or 1/N for shares of N sites.
import { areWhole } from './sample.js';

/** A value may miss its step by this share of a step, as one that was printed with few digits does. */
const SLACK: number = 0.02;

/** Steps further from zero than this cannot be told from rounding. */
const MOST_STEPS: number = 1e9;

/** Each value is `origin` plus a whole number of steps. */
export interface Steps {
  readonly origin: number;
  readonly step: number;
}

/** Undefined unless some sorted values show steps. That takes three different values, and a repeat. */
export function stepsOf(sorted: Float64Array): Steps | undefined {
  const [least, most] = [sorted[0], sorted[sorted.length - 1]];
  const [range, isWhole] = [most - least, areWhole(sorted)];
  const gap = smallestGap(sorted);
  const step = isWhole ? commonDivisor(sorted) : meanStep(sorted, gap);
  if (!(range > 1.5 * gap && Math.max(-least, most) < MOST_STEPS * step)) return undefined;
  let hasRepeat = false;
  for (let i = 1; i < sorted.length; i++) {
    const steps = (sorted[i] - least) / step;
    if (!(Math.abs(steps - Math.round(steps)) <= SLACK)) return undefined;
    hasRepeat ||= sorted[i] - sorted[i - 1] < step / 2;
  }
  const origin = least - step * Math.floor(least / step + (isWhole ? 0 : SLACK));
  const isFromZero = !isWhole && Math.abs(origin) <= SLACK * step;
  return hasRepeat ? { origin: isFromZero ? 0 : origin, step } : undefined;
}

/** The smallest difference between two values that is more than their rounding. */
export function smallestGap(sorted: Float64Array): number {
  let smallest = Infinity;
  for (let i = 1; i < sorted.length; i++) {
    const gap = sorted[i] - sorted[i - 1];
    if (gap < smallest && gap > 1e-12 * Math.abs(sorted[i])) smallest = gap;
  }
  return smallest;
}

/** The greatest common divisor of the differences between sorted whole numbers. */
function commonDivisor(sorted: Float64Array): number {
  let divisor = 0;
  for (let i = 1; i < sorted.length && divisor !== 1; i++)
    for (let rest = sorted[i] - sorted[i - 1]; rest > 0;) {
      const next = divisor % rest;
      divisor = rest;
      rest = next;
    }
  return divisor;
}

/** Refines a rough step while it counts along the values, so that their rounding does not add up. */
function meanStep(sorted: Float64Array, roughStep: number): number {
  let [step, count] = [roughStep, 0];
  for (let i = 1; i < sorted.length; i++) {
    count += Math.round((sorted[i] - sorted[i - 1]) / step);
    if (count > 0) step = (sorted[i] - sorted[0]) / count;
  }
  return step;
}
