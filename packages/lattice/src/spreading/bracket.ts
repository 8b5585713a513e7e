import type { SimulatedPoint, SearchRoutine, SearchTask } from '@episweep/model';
import { firstTimeIndex, DOUBLING_TIMES, SHORTEST_SPAN } from './local-slopes.js';

/** The walk down from large c takes steps of this ratio, so it never goes far into the costly phase. */
const WALK_RATIO: number = 0.8;
const HALVINGS: number = 6;
const ROUGH_SIZE: number = 200;
const ROUGH_BLOCKS: number = 4;

/** Soon after the transient, the local θ at the critical point is near this, and never off by `THETA_MARGIN`. */
const ROUGH_THETA: number = 0.62;
const THETA_MARGIN: number = 0.25;

/** A run close to the critical point, found by short runs that grow or die. */
export function* bracket({
  low,
  high,
}: SearchTask): SearchRoutine<SimulatedPoint | 'no transition' | 'limit'> {
  const isTooSlow = (c: number): boolean =>
    firstTimeIndex(c) + SHORTEST_SPAN >= DOUBLING_TIMES.length;
  function* tryAt(c: number): SearchRoutine<[simulatedPoint: SimulatedPoint, excess: number]> {
    const timeIndex = firstTimeIndex(c) + 2;
    const values = { c, size: ROUGH_SIZE, steps: DOUBLING_TIMES[timeIndex] };
    const [simulatedPoint] = yield { probes: [{ values, blocks: ROUGH_BLOCKS }] };
    const { wrapped, survival, [`theta${timeIndex}`]: theta } = simulatedPoint.estimates;
    // An epidemic that has filled the lattice slows down too, and is far from dying.
    return [simulatedPoint, wrapped > Math.max(0.25, survival / 2) ? 1 : theta - ROUGH_THETA || -1];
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
