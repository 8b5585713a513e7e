// The quasi-stationary state of the modified star: the slowest mode of its master equation, by inverse
// iteration.
//
// State 2m + 1 has m infected leaves and an infected centre, and state 2m a susceptible one. No rate
// jumps more than two states, so they are eliminated from the top. Nothing is ever subtracted, which
// keeps every digit of even a huge lifespan.
import type { StarRates } from './rates.js';

export interface StarState {
  /** One over the rate of extinction. */
  readonly lifespan: number;
  /** Of the number of infected nodes. */
  readonly mean: number;
  readonly variance: number;
}

const PRECISION: number = 1e-12;

/** The iteration gives up when states times iterations exceeds this, which takes about a minute. */
const MOST_WORK: number = 4e9;

/** The times in the states grow to the size of the lifespan. They are divided by this whenever they pass it. */
const SCALE: number = 1e200;

/** For each state, once those above it are eliminated: its rates upward, its rate downward, and the shares of that which go down by one and by two. */
type Elimination = Readonly<
  Record<'upOne' | 'upTwo' | 'down' | 'downOne' | 'downTwo', Float64Array>
>;

export function quasiStationaryState(rates: StarRates): StarState {
  const top = 2 * rates.leaves + 1;
  const elimination = eliminate(rates, top);
  const shares = new Float64Array(top + 3).fill(1, 1, 2);
  let last = [0, 0, 0];
  for (let work = 0; work <= MOST_WORK; work += top) {
    const { total, scalings } = spendTimes(elimination, shares, top);
    let [mean, variance] = [0, 0];
    for (let state = 1; state <= top; state++) mean += (shares[state] /= total) * infectedIn(state);
    for (let state = 1; state <= top; state++)
      variance += shares[state] * (infectedIn(state) - mean) * (infectedIn(state) - mean);
    const lifespan = scalings > 1 ? Infinity : scalings > 0 ? total * SCALE : total;
    // A variance that vanishes never settles in its own digits, so the mean is added to it.
    const now = [total, mean, variance + mean];
    if (now.every((value, i) => Math.abs(value - last[i]) <= PRECISION * value))
      return { lifespan, mean, variance };
    last = now;
  }
  return { lifespan: NaN, mean: NaN, variance: NaN };
}

const infectedIn = (state: number): number => (state + 1) >>> 1;

function eliminate(rates: StarRates, top: number): Elimination {
  const [upOne, upTwo, down, downOne, downTwo] = Array.from(
    { length: 5 },
    () => new Float64Array(top + 3),
  );
  for (let state = top; state >= 1; state--) {
    const m = state >>> 1;
    const isCentreInfected = state % 2 === 1;
    const healthy = rates.leaves - m;
    upTwo[state] = isCentreInfected ? rates.infectsLeaf * healthy : 0;
    upOne[state] =
      (isCentreInfected ? rates.swapsWithLeaf * healthy : rates.infectsCentre * m) +
      upTwo[state] * downOne[state + 2];
    const byOne =
      (isCentreInfected ? 1 : rates.swapsWithCentre * m) + upOne[state] * downTwo[state + 1];
    down[state] = byOne + rates.leafLoss * m;
    downOne[state] = byOne / down[state];
    downTwo[state] = (rates.leafLoss * m) / down[state];
  }
  return { upOne, upTwo, down, downOne, downTwo };
}

/**
 * Turns the shares of the epidemics that start in each state into the mean time that an epidemic spends
 * there. Those times and their `total` have been divided by `SCALE` so many times.
 */
function spendTimes(
  { upOne, upTwo, down, downOne, downTwo }: Elimination,
  values: Float64Array,
  top: number,
): { total: number; scalings: number } {
  for (let state = top; state >= 1; state--)
    values[state] +=
      downOne[state + 1] * values[state + 1] + downTwo[state + 2] * values[state + 2];
  let [total, scalings, factor] = [0, 0, 1];
  // The states below this one have been scaled down to 0.
  let first = 1;
  for (let state = 1; state <= top; state++) {
    const fromTwoBelow = state > 2 ? upTwo[state - 2] * values[state - 2] : 0;
    const arrivals = factor * values[state] + upOne[state - 1] * values[state - 1] + fromTwoBelow;
    total += values[state] = arrivals / down[state];
    if (values[state] <= SCALE) continue;
    for (let below = first; below <= state; below++) values[below] /= SCALE;
    while (values[first] === 0) first++;
    total /= SCALE;
    factor /= SCALE;
    scalings++;
  }
  return { total, scalings };
}
