// Finds smooth pulses in a curve, which is a part of a rate that changes with the time. The result
// is a list of stops: times at which a solver must end a step in order to follow the curve.
import type { Bounds } from '@episweep/language';
import type { FoundTimes } from './jumps.js';

/** A part of the run is searched further while its bounds leave room for a pulse of this share of the curve's range. */
const HIDDEN_SHARE: number = 0.01;

/**
 * A curve's range counts as at least this share of its size, so that the rounding in a flat curve
 * is not taken for pulses.
 */
const LEAST_RANGE: number = 0.05;

/** Away from a pulse, each part may be this many times as long as the one before, so that long tails are followed. */
const WIDENING: number = 1.25;

/** The most parts that are halved together, which bounds the memory. */
const BATCH_SIZE: number = 1024;

/** A part below this many times the resolution of time is not halved. */
const SHORTEST_PART: number = 8;

/** A span of time, with the curve's values at its ends. */
interface Part {
  readonly start: number;
  readonly end: number;
  readonly first: number;
  readonly last: number;
  /** Whether both ends are among the stops already. */
  readonly hasStops: boolean;
}

export interface SearchLimits {
  /** The solver's own longest step. Longer parts need no stops. */
  readonly dt: number;
  /**
   * How far a curve may deviate from a straight line within a part, as a share of the curve's
   * range.
   */
  readonly maxDeviation: number;
  /** Times that are closer to t than this count as the same time. */
  readonly resolutionAt: (t: number) => number;
  /** The number of parts that may be looked at. */
  readonly budget: number;
}

export interface Pulses extends FoundTimes {
  /** Whether a pulse hides in a part that is too short to be halved. */
  readonly hasHidden: boolean;
}

/**
 * The curve is the result of the last of `instructions`, and is smooth between its `jumps`. The
 * search halves the run until the curve is nearly straight in each part, and until interval
 * arithmetic shows that no pulse hides between the values that were computed.
 */
export function findPulses(
  bounds: Bounds,
  instructions: readonly number[],
  jumps: FoundTimes,
  { dt, maxDeviation, resolutionAt, budget }: SearchLimits,
): Pulses {
  const curve = instructions[instructions.length - 1];
  let [lowest, highest] = [0, 0];
  let hasHidden = false;

  function valueAt(t: number): number {
    bounds.compute(instructions, t, t);
    const value = bounds.low[curve] === bounds.high[curve] ? bounds.low[curve] : NaN;
    if (Number.isFinite(value)) {
      lowest = Math.min(lowest, value);
      highest = Math.max(highest, value);
    }
    return value;
  }

  /** Returns the halves of those parts that need a closer look, and adds their stops to `stops`. */
  function halve(parts: readonly Part[], from: number, to: number, stops: number[]): Part[] {
    const halves: Part[] = [];
    for (const { start, end, first, last, hasStops } of parts) {
      const isShortest = end - start < SHORTEST_PART * resolutionAt(end);
      const middle = (start + end) / 2;
      const centre = valueAt(middle);
      const range = Math.max(highest - lowest, LEAST_RANGE * Math.max(highest, -lowest));
      const isSteep = Math.abs(last - first) > range / 2;
      const isBent = isSteep || Math.abs(first + last - 2 * centre) > maxDeviation * range;
      const needsStops = isBent && end - start < 2 * dt;
      if (needsStops) stops.push(middle);
      if (needsStops && !hasStops) stops.push(start, end);
      // Next to a jump or an end of the run, such steepness is a power law such as 1/√t, which the
      // stops follow well enough.
      if (isShortest && isSteep && start > from && end < to && Number.isFinite(last - first))
        hasHidden = true;
      if (!isBent || isShortest) {
        bounds.compute(instructions, start, end);
        const above = bounds.high[curve] - Math.max(first, centre, last);
        const below = Math.min(first, centre, last) - bounds.low[curve];
        if (!(Math.max(above, below) > HIDDEN_SHARE * range)) continue;
      }
      if (isShortest) hasHidden = true;
      else
        halves.push(
          { start, end: middle, first, last: centre, hasStops: needsStops },
          { start: middle, end, first: centre, last, hasStops: needsStops },
        );
    }
    return halves;
  }

  /**
   * The stops between two jumps. Many parts of one length are searched before shorter ones, so that
   * the curve's range is known early.
   */
  function search(from: number, to: number): number[] {
    [lowest, highest] = [Infinity, -Infinity];
    const stops = [from, to];
    const whole = { start: from, end: to, first: valueAt(from), last: valueAt(to), hasStops: true };
    const batches: Part[][] = [[whole]];
    for (let parts = batches.pop(); parts && (budget -= parts.length) >= 0; parts = batches.pop()) {
      const halves = halve(parts, from, to, stops);
      if (halves.length > BATCH_SIZE) batches.push(halves.splice(BATCH_SIZE));
      if (halves.length > 0) batches.push(halves);
    }
    const sorted = stops.sort((a, b) => a - b).filter((stop, i) => stop !== stops[i - 1]);
    return withWideningParts(withWideningParts(sorted, dt).reverse(), dt).reverse().slice(1, -1);
  }

  const times: number[] = [];
  let from = 0;
  for (const to of [...jumps.times.filter((time) => time < jumps.until), jumps.until]) {
    if (to - from > SHORTEST_PART * resolutionAt(to))
      for (const stop of search(from + resolutionAt(from), to - resolutionAt(to))) times.push(stop);
    if (budget < 0) break;
    from = to;
  }
  return { times, until: from, hasHidden };
}

/** Adds times after each short part, in the list's own direction, so that the parts grow gradually up to dt. */
function withWideningParts(times: readonly number[], dt: number): number[] {
  const result = [times[0]];
  let length = Infinity;
  for (let i = 1; i < times.length; i++) {
    let t = times[i - 1];
    while ((length *= WIDENING) < dt && Math.abs(times[i] - t) > 2 * length)
      result.push((t += Math.sign(times[i] - t) * length));
    result.push(times[i]);
    length = Math.abs(times[i] - t);
  }
  return result;
}
