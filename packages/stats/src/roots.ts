// Roots and minima of functions of one variable. Which root finder to use depends on the function:
//   fallingRoots   it is cheap, and may have several roots or none
//   newtonRoot     it is convex, and its slope is known
//   secantRoot     it is costly, and has one root

/**
 * A scan cuts the range into this many intervals, which is enough to tell apart the few roots and
 * peaks of a smooth fit.
 */
const SCAN_INTERVALS: number = 64;

/** This many halvings take one of those intervals down to the last bit. */
const HALVINGS: number = 48;

const MOST_SECANT_STEPS: number = 100;

/** Newton's method stops at a step below this share of x, which is near the rounding error. */
const SMALLEST_NEWTON_STEP: number = 1e-14;

/**
 * A minimum is located to this share of the range. A smooth function is flat within rounding any
 * closer to it.
 */
const MINIMUM_PRECISION: number = 1e-9;

/** Each x in the range at which `f` goes from positive to zero or below, by a scan and then bisection. */
export function fallingRoots(f: (x: number) => number, low: number, high: number): number[] {
  const roots: number[] = [];
  for (let interval = 0; interval < SCAN_INTERVALS; interval++) {
    let [positiveEnd, otherEnd] = [interval, interval + 1].map(
      (i) => low + ((high - low) * i) / SCAN_INTERVALS,
    );
    if (!(f(positiveEnd) > 0 && f(otherEnd) <= 0)) continue;
    for (let i = 0; i < HALVINGS; i++) {
      const middle = (positiveEnd + otherEnd) / 2;
      if (f(middle) > 0) positiveEnd = middle;
      else otherEnd = middle;
    }
    roots.push(otherEnd);
  }
  return roots;
}

/**
 * The root of a falling, convex function, by Newton's method from a `start` between 0 and that root.
 * Convexity keeps every step short of the root, so no bracket is needed.
 */
export function newtonRoot(
  f: (x: number) => { value: number; slope: number },
  start: number,
): number {
  for (let x = start; ;) {
    const { value, slope } = f(x);
    const step = -value / slope;
    if (!(step > SMALLEST_NEWTON_STEP * x)) return x;
    x += step;
  }
}

/**
 * The positive root of a rising function with f(0) = `atZero` < 0, by the secant method from `guess`.
 * A step that would leave the bracket found so far is replaced by halving the bracket, or by doubling x
 * while it has no upper end. `precision` is the error allowed in f. The result is NaN if no root is found.
 */
export function secantRoot(
  f: (x: number) => number,
  atZero: number,
  guess: number,
  precision: number,
): number {
  let [low, high] = [0, Infinity];
  let previous = { x: 0, value: atZero };
  for (let step = 0, x = guess; step < MOST_SECANT_STEPS && x < Infinity; step++) {
    const value = f(x);
    if (Number.isNaN(value)) break;
    const next = x - (value * (x - previous.x)) / (value - previous.value);
    // The secant's next error is about the product of its last two. The floor keeps an earlier
    // value that was tiny by luck from ending the search.
    if (Math.abs(value) * Math.max(1e-3, Math.abs(previous.value)) < precision)
      return Number.isFinite(next) ? next : x;
    if (value < 0) low = x;
    else high = x;
    previous = { x, value };
    x = next > low && next < high ? next : high < Infinity ? (low + high) / 2 : 2 * low;
  }
  return NaN;
}

/** Where `f` is least in the range: a scan, and then ever finer scans around the best value. */
export function minimum(f: (x: number) => number, low: number, high: number): number {
  let best = low;
  let least = f(low);
  for (
    let reach = high - low, intervals = SCAN_INTERVALS;
    reach > MINIMUM_PRECISION * (high - low);
    reach /= intervals, intervals = 4
  ) {
    const centre = best;
    for (let i = -intervals; i <= intervals; i++) {
      const x = centre + (reach * i) / intervals;
      const value = x >= low && x <= high ? f(x) : Infinity;
      if (value < least) [best, least] = [x, value];
    }
  }
  return best;
}

/**
 * Where a costly `f` with one minimum in the range is least, to within `precision`, by Brent's method:
 * the vertex of a parabola through the three best points, or else a golden section.
 */
export function localMinimum(
  f: (x: number) => number,
  low: number,
  high: number,
  precision: number,
): number {
  const golden = (3 - Math.sqrt(5)) / 2;
  const first = low + golden * (high - low);
  let best = { x: first, value: f(first) };
  let [second, third] = [best, best];
  let [step, stepBefore] = [0, 0];
  while (Math.max(best.x - low, high - best.x) > 2 * precision) {
    const a = (best.x - second.x) * (best.value - third.value);
    const b = (best.x - third.x) * (best.value - second.value);
    const toVertex = ((best.x - third.x) * b - (best.x - second.x) * a) / (2 * (a - b));
    const toFarEnd = (best.x < (low + high) / 2 ? high : low) - best.x;
    const isInside = best.x + toVertex > low + precision && best.x + toVertex < high - precision;
    if (isInside && Math.abs(toVertex) < Math.abs(stepBefore) / 2)
      [stepBefore, step] = [step, toVertex];
    else [stepBefore, step] = [toFarEnd, golden * toFarEnd];
    const x = best.x + (Math.abs(step) < precision ? Math.sign(toFarEnd) * precision : step);
    const next = { x, value: f(x) };
    const isBetter = next.value <= best.value;
    const newEnd = isBetter ? best.x : x;
    if (isBetter === x > best.x) low = newEnd;
    else high = newEnd;
    if (isBetter) [best, second, third] = [next, best, second];
    else if (next.value <= second.value || second === best) [second, third] = [next, second];
    else if (next.value <= third.value || third === best || third === second) third = next;
  }
  return best.x;
}
