// The first stage of the method `asymptotic`: a rough critical value of c, the probability of
// recovery. It lowers c until the epidemic grows, and then bisects. θ is the local slope of ln
// infected on ln t.
import type { SearchRoutine, SearchTask, SimulatedPoint } from '@episweep/model';
import { DOUBLING_TIMES, firstTimeIndex, SHORTEST_SPAN } from './local-slopes.js';

/**
 * Each value of c is this times the one before. Small steps never go far into the epidemic phase,
 * where runs are costly.
 */
const WALK_RATIO: number = 0.8;
const HALVINGS: number = 6;
const ROUGH_SIZE: number = 200;
const ROUGH_BLOCKS: number = 4;

/**
 * Soon after the transient, θ at the critical point is near `ROUGH_THETA`, and never off by
 * `THETA_MARGIN`.
 */
const ROUGH_THETA: number = 0.62;
const THETA_MARGIN: number = 0.25;

/**
 * Finds a point close to the critical one, by short runs that grow or die. The result is `limit` if
 * c would be too small for the longest run to get past the transient.
 */
export function* bracket({
  low,
  high,
}: SearchTask): SearchRoutine<SimulatedPoint | 'no transition' | 'limit'> {
  const isTooSlow = (c: number): boolean =>
    firstTimeIndex(c) + SHORTEST_SPAN >= DOUBLING_TIMES.length;
  /**
   * Simulates one value of c. `excess` is positive if the epidemic grows faster than a critical
   * one.
   */
  function* tryAt(c: number): SearchRoutine<[simulatedPoint: SimulatedPoint, excess: number]> {
    const timeIndex = firstTimeIndex(c) + 2;
    const values = { c, size: ROUGH_SIZE, steps: DOUBLING_TIMES[timeIndex] };
    const [simulatedPoint] = yield { probes: [{ values, blocks: ROUGH_BLOCKS }] };
    const { wrapped, survival, [`theta${timeIndex}`]: theta } = simulatedPoint.estimates;
    // An epidemic that has filled the lattice slows down too, and is far from dying.
    const hasFilledLattice = wrapped > Math.max(0.25, survival / 2);
    // θ is NaN if every replica died, which counts as dying.
    return [simulatedPoint, hasFilledLattice ? 1 : theta - ROUGH_THETA || -1];
  }

  let [growing, dying] = [high, high];
  for (; ; growing = Math.max(low, Number((WALK_RATIO * growing).toPrecision(3)))) {
    if (isTooSlow(growing)) return 'limit';
    const [simulatedPoint, excess] = yield* tryAt(growing);
    const isAtEnd = growing === (excess > 0 ? high : low);
    if (isAtEnd) return Math.abs(excess) > THETA_MARGIN ? 'no transition' : simulatedPoint;
    if (excess > 0) break;
    dying = growing;
  }
  for (let halvings = 1; ; halvings++) {
    const c = Number(((growing + dying) / 2).toPrecision(4));
    const [simulatedPoint, excess] = yield* tryAt(c);
    if (halvings === HALVINGS) return simulatedPoint;
    if (excess > 0) growing = c;
    else dying = c;
  }
}
