import type { CriticalRule, Estimates, Values } from '../model.js';
import { analysisStream } from '../streams.js';
import { MAX_GROUPS, type PointEstimate } from './estimate.js';

/** With fewer values there is no inside of the grid for a best value to lie in. */
export const MIN_CONTROL_VALUES: number = 3;

const RESAMPLES: number = 200;

export interface Candidate extends Pick<PointEstimate, 'replicas' | 'estimates' | 'leftOut'> {
  readonly parameters: Values;
}

export interface CriticalPoint {
  readonly chosen: Candidate;
  /** NaN when there are too few blocks to tell the noise. */
  readonly error: number;
  readonly atEdge: boolean;
}

let cachedSigns: Int8Array[] | undefined;

/**
 * Applies a model's rule to the points of one cell, in rising order of the control parameter.
 *
 * A choice among grid values jumps, which the jackknife cannot follow. So the noise comes from
 * making the choice again on resampled estimates, in which each group of blocks pulls its way or
 * the opposite one at random (a wild bootstrap). All points get the same signs, which keeps the
 * correlation that a shared substrate gives them.
 */
export function findCritical(
  rule: CriticalRule,
  cell: readonly Candidate[],
): CriticalPoint | undefined {
  const index = rule.choose(cell.map(({ estimates }) => estimates));
  if (index === undefined) return undefined;
  const values = cell.map(({ parameters }) => Number(parameters[rule.control]));

  let squares = 0;
  let choices = 0;
  for (const signs of (cachedSigns ??= drawSigns())) {
    const other = rule.choose(cell.map((candidate) => resample(candidate, signs)));
    if (other === undefined) continue;
    squares += (values[other] - values[index]) * (values[other] - values[index]);
    choices++;
  }
  const noise = cell[index].leftOut.length > 0 ? squares / choices : NaN;

  // The true maximum may lie anywhere within the chosen value's share of the axis.
  const below = Math.max(0, index - 1);
  const above = Math.min(cell.length - 1, index + 1);
  const spacing = (values[above] - values[below]) / (above - below);
  return {
    chosen: cell[index],
    error: Math.sqrt(noise + (spacing * spacing) / 12),
    atEdge: index === 0 || index === cell.length - 1,
  };
}

function drawSigns(): Int8Array[] {
  const random = analysisStream('signs');
  return Array.from({ length: RESAMPLES }, () =>
    Int8Array.from({ length: MAX_GROUPS }, () => (random() < 0.5 ? -1 : 1)),
  );
}

function resample({ estimates, leftOut }: Candidate, signs: Int8Array): Estimates {
  const resampled = { ...estimates };
  const scale = Math.sqrt(1 - 1 / leftOut.length);
  for (const name in leftOut[0]) {
    let pull = 0;
    for (let i = 0; i < leftOut.length; i++)
      pull += signs[i] * (leftOut[i][name] - estimates[name]);
    resampled[name] += scale * pull;
  }
  return resampled;
}
