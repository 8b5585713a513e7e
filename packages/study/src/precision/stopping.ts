// Decides whether an estimate is precise enough, and how many more blocks it needs if it is not. A
// block is a fixed number of replicas, and an error is a jackknife over groups of blocks.
//
// A rule that stops as soon as the error is small enough stops whenever the error is too small by
// chance. So this one looks at the error only a few times, aims beyond the tolerance, and does not
// believe an error that rests on few blocks or few events.
import { GROUPS } from '@episweep/model';
import { type Tolerance, toleranceAt } from '../tolerance.js';

/** The blocks of the first round. Two errors from 32 blocks hold 94.6% of the time, and from 16 only 93.6%. */
export const FIRST_BLOCKS: number = 32;

/** `max_replicas` may leave a point fewer. With fewer than these, an error is too uncertain to act on. */
export const FEWEST_BLOCKS: number = 16;

/** An error is believed if it rests on this many rare events. It is then good to a ninth of itself. */
const LEAST_EVENTS: number = 20;

/** After this many replicas, a column that hardly ever varies is taken as it is. */
const PATIENCE: number = 100_000;

/** A round aims at this many times the forecast, so that its own error seldom decides. */
const MARGIN: number = 1.25;

/** A forecast from less than a quarter of the replicas is too rough to spend them all on. */
const MOST_GROWTH: number = 4;

/** Resamples of a mean of equal numbers differ by less than this share, from rounding alone. */
const ROUNDING: number = 1e-13;

/** An estimate with its error, and its values without each group of blocks in turn. */
export interface Evidence {
  readonly value: number;
  readonly error: number;
  readonly leftOut: readonly number[];
  readonly replicas: number;
}

export interface Verdict {
  /** What stands most in the way of the tolerance, or would be the first to do so. */
  readonly limit: 'no value' | 'no spread' | 'few blocks' | 'few events' | 'near zero' | 'noise';
  readonly isMet: boolean;
  /** How many times the present replicas are forecast to be needed. Infinite if nothing tells. */
  readonly need: number;
}

export function judge(evidence: Evidence, tolerance: Tolerance): Verdict {
  const { value, error, leftOut, replicas } = evidence;
  const unknown = { isMet: false, need: Infinity };
  if (!Number.isFinite(value)) return { ...unknown, limit: 'no value' };
  if (leftOut.length < FEWEST_BLOCKS) return { ...unknown, limit: 'few blocks' };
  // The estimate is lost without one of the groups, so it rests on that group alone.
  if (!Number.isFinite(error)) return { ...unknown, limit: 'few events' };

  const size = Math.abs(value);
  const [goal, isRelative] = [toleranceAt({ tolerance }, value), typeof tolerance === 'string'];
  // An event that no replica saw may have a probability of 3 / replicas. Its size is a guess.
  const unseen = (3 * (isRelative ? size : Math.max(1, size))) / replicas;
  const isAmple = replicas >= PATIENCE && goal > 0 && 3 * error + unseen <= goal;
  if (leftOut.every((other) => Math.abs(other - value) <= ROUNDING * size))
    return { ...unknown, limit: 'no spread', isMet: isAmple };

  const forNoise = square(error / goal) * allowanceFor(leftOut.length);
  const forEvents = LEAST_EVENTS / eventsIn(leftOut);
  // A mean of zero would otherwise meet a loose percentage by chance.
  const forSign = isRelative ? LEAST_EVENTS * square(error / size) : 0;
  const need = Math.max(forNoise, forEvents, forSign);
  const limit = forEvents > 1 ? 'few events' : forSign > 1 ? 'near zero' : 'noise';
  return { limit, isMet: need <= 1 || isAmple, need };
}

/** The blocks that a point should have after its next round, if it has not met the tolerance. */
export function nextBlocks(blocks: number, { need }: Verdict): number {
  return Math.ceil(blocks * Math.min(MOST_GROWTH, MARGIN * need));
}

/**
 * What a variance from few groups is multiplied by, to bound it from above. That is one standard error
 * of its own, less the one that remains with all the groups that a point can have.
 */
function allowanceFor(groups: number): number {
  const uncertainty = (count: number): number => Math.sqrt(2 / (count - 1));
  return 1 + Math.max(0, uncertainty(groups) - uncertainty(GROUPS));
}

/**
 * How many rare events an estimate rests on. With k events, the groups that have none lie √k errors
 * from the mean, and no group lies beyond them. So this is the squared distance, in errors, from the
 * mean to the nearer of the two extreme groups. Ordinary noise makes it large. A test of skewness
 * would do harm here: under a long tail, it passes just those samples that have missed the tail.
 */
function eventsIn(leftOut: readonly number[]): number {
  const groups = leftOut.length;
  const mean = leftOut.reduce((sum, value) => sum + value, 0) / groups;
  const shifts = leftOut.map((value) => value - mean);
  const edge = Math.min(Math.max(...shifts), -Math.min(...shifts));
  const inEdges = shifts.reduce((sum, shift) => sum + square(shift / edge), 0);
  return square(groups) / inEdges || 0;
}

function square(value: number): number {
  return value * value;
}
