// A profile of the likelihood: its highest value with one quantity held at each of several values. The
// quantity's 95% interval ends where the profile has fallen by the cutoff.
import { dot } from '../least-squares.js';
import { Axis } from './axis.js';
import { climb, gradientOf, type Summit } from './climb.js';
import type { Likelihood, Trial } from './likelihood.js';
import { solveDamped } from './trust-region.js';

/** The index of a parameter, or a positive function of all parameters' values. */
export type Quantity = number | ((values: readonly number[]) => number);

export interface IntervalEnd {
  /** NaN if the profile does not fall by the cutoff within the bounds. */
  readonly value: number;
  /** Whether the end lies where it does because another parameter has reached a bound. */
  readonly isForced: boolean;
}

export interface Profile {
  /** In rising order of the quantity's value. */
  readonly points: readonly { readonly value: number; readonly logLikelihood: number }[];
  readonly ends: readonly IntervalEnd[];
  /** The standard error from the expected information, with no regard to the bounds. */
  readonly expectedError: number;
  /** The same from the profile's curvature, which is the observed information. NaN at a bound. */
  readonly observedError: number;
  /** The highest trial on the way. If that is not the optimum, the optimum was a local one. */
  readonly best: Trial;
}

/** A summit with the quantity held. `fall` is how far it lies below the top, in standard errors. */
interface ProfilePoint extends Summit {
  readonly at: number;
  readonly fall: number;
}

const PRECISION: number = 1e-6;

/** The first step, in standard errors. It is short, so that it shows the curvature at the top. */
const FIRST_STEP: number = 0.1;

/** A step should fall by this many standard errors. One that falls by far more may have left the ridge. */
const [WANTED_FALL, MOST_FALL] = [0.5, 1.5];

/** A profile goes on to this multiple of the fall that ends the interval. */
const OVERSHOOT: number = 1.15;

/** An axis takes at least this many steps, so that a flat profile is followed closely. */
const FEWEST_STEPS: number = 16;

const [MOST_STEPS, MOST_RETRIES, MOST_REFINEMENTS] = [200, 8, 24];

/** An end is interpolated once a point lies this near to it, in standard errors. */
const NEAR_END: number = 3e-3;

/** A function of the parameters is followed for this factor up and down. */
const FUNCTION_RANGE: number = 1e3;

/** The spring that holds a function is this share of a step wide. */
const SPRING_WIDTH: number = 0.05;

/** An end is forced if the bounds make up this share of the profile's fall. */
const FORCED_SHARE: number = 0.1;

/** Added to the information of each axis, so that a parameter without effect has a finite, huge error. */
const LEAST_INFORMATION: number = 1e-10;

/** The covariance of the position with a function of it that has these slopes. */
export function covarianceWith(information: number[][], slopes: readonly number[]): number[] {
  return solveDamped(information, slopes, LEAST_INFORMATION);
}

/** `top` is the highest log-likelihood of all, which is above that of a lesser `optimum`. */
export function profile(
  likelihood: Likelihood,
  optimum: Trial,
  quantity: Quantity,
  top: number = optimum.logLikelihood,
): Profile {
  return new Profiler(likelihood, optimum, quantity, top).run();
}

class Profiler {
  private readonly axis: Axis;
  private readonly points: ProfilePoint[] = [];
  private readonly endFall: number;

  constructor(
    private readonly likelihood: Likelihood,
    private readonly optimum: Trial,
    private readonly quantity: Quantity,
    private readonly top: number,
  ) {
    if (typeof quantity === 'number') this.axis = likelihood.axes[quantity];
    else {
      const value = quantity(likelihood.valuesAt(optimum.position));
      this.axis = new Axis(value / FUNCTION_RANGE, value * FUNCTION_RANGE);
    }
    this.endFall = Math.sqrt(2 * likelihood.cutoff);
  }

  run(): Profile {
    const { likelihood, optimum, axis, points } = this;
    const centre = this.pointOf({ ...optimum, hasConverged: true, lossToBounds: 0 });
    const slopes = gradientOf(likelihood, this.measure, optimum.position);
    const covariance = covarianceWith(likelihood.informationAt(optimum), slopes);
    const variance = dot(slopes, covariance);
    const tangent = covariance.map((part) => part / variance || 0);
    const sides = [-1, 1].map((way) => this.walk(centre, way, Math.sqrt(variance), tangent));
    points.push(centre, ...sides.flat());
    const ends = sides.map((side) => this.endOf([centre, ...side]));
    return {
      points: points
        .filter(({ fall }) => fall < Infinity)
        .sort((a, b) => a.at - b.at)
        .map(({ at, logLikelihood }) => ({ value: axis.valueAt(at), logLikelihood })),
      ends,
      expectedError: axis.slopeAt(centre.at) * Math.sqrt(variance),
      observedError: this.errorBetween(centre, sides[0].at(0), sides[1].at(0)),
      best: points.reduce((a, b) => (b.logLikelihood > a.logLikelihood ? b : a), centre),
    };
  }

  /** Where a position lies on the quantity's axis. */
  private readonly measure = (position: readonly number[]): number =>
    typeof this.quantity === 'number'
      ? position[this.quantity]
      : this.axis.positionOf(this.quantity(this.likelihood.valuesAt(position)));

  /** The points on one side, outward. `tangent` is how the position moves with the quantity at first. */
  private walk(
    centre: ProfilePoint,
    way: number,
    error: number,
    tangent: number[],
  ): ProfilePoint[] {
    const { axis } = this;
    const longest = (axis.to - axis.from) / FEWEST_STEPS;
    const side: ProfilePoint[] = [];
    let [last, step, retries] = [centre, FIRST_STEP * Math.min(error, longest), 0];
    while (side.length < MOST_STEPS && last.fall < OVERSHOOT * this.endFall) {
      const target = axis.clamp(last.at + way * step);
      const distance = Math.abs(target - last.at);
      if (distance <= 1e-3 * step) break;
      const next = this.hold(target, last, tangent, distance);
      const [change, progress] = [Math.abs(next.fall - last.fall), way * (next.at - last.at)];
      if (next.fall > last.fall + MOST_FALL && retries++ < MOST_RETRIES) {
        step = distance / 4;
        continue;
      }
      // The bounds of the parameters let a function of them go no further.
      if (!(progress > 0.01 * distance) && next.fall < this.endFall) break;
      side.push(next);
      tangent = tangentBetween(last, next);
      step = Math.min(longest, distance * Math.min(4, Math.max(0.5, WANTED_FALL / change)));
      last = next;
    }
    return side;
  }

  /** The outermost place at which the points of one side cross the cutoff. */
  private endOf(side: readonly ProfilePoint[]): IntervalEnd {
    const { endFall } = this;
    const lastInside = side.findLastIndex(({ fall }) => fall < endFall);
    if (lastInside < 0 || lastInside === side.length - 1) return { value: NaN, isForced: false };
    let [inner, outer] = side.slice(lastInside);
    const crossing = (): number => (endFall - inner.fall) / (outer.fall - inner.fall);
    const miss = (): number => Math.min(endFall - inner.fall, outer.fall - endFall);
    for (let i = 0; i < MOST_REFINEMENTS && miss() > NEAR_END; i++) {
      // Halving finds the end also where the profile jumps, or the model fails.
      const share = (i < 3 || i % 2 === 0) && outer.fall < 10 * endFall ? crossing() : 0.5;
      const span = outer.at - inner.at;
      if (span === 0) break;
      const tangent = tangentBetween(inner, outer);
      const next = this.hold(inner.at + share * span, inner, tangent, Math.abs(span) / 4);
      if (i === 0) this.points.push(next);
      if (next.fall < endFall) inner = next;
      else outer = next;
    }
    const nearer = crossing() < 0.5 ? inner : outer;
    return {
      value: this.axis.valueAt(inner.at + crossing() * (outer.at - inner.at)),
      isForced: nearer.lossToBounds > FORCED_SHARE * this.likelihood.cutoff,
    };
  }

  /**
   * The summit with the quantity at `target`. A function ends a little short of its target. Its summit is
   * still exactly on the profile, at the value that it has.
   */
  private hold(target: number, from: ProfilePoint, tangent: number[], step: number): ProfilePoint {
    const { likelihood, quantity } = this;
    const guess = from.position.map((own, j) => own + tangent[j] * (target - from.at));
    if (typeof quantity === 'number') {
      const [ahead, beside] = [guess, from.position].map((position) =>
        likelihood.at(position.with(quantity, target)),
      );
      const start = ahead.logLikelihood > beside.logLikelihood ? ahead : beside;
      return this.pointOf(climb(likelihood, start, PRECISION, { held: [quantity] }));
    }
    const ahead = likelihood.at(guess);
    const isUsable = Number.isFinite(ahead.logLikelihood + this.measure(ahead.position));
    const spring = { measure: this.measure, target, width: SPRING_WIDTH * step };
    return this.pointOf(climb(likelihood, isUsable ? ahead : from, PRECISION, { spring }));
  }

  private pointOf(summit: Summit): ProfilePoint {
    const fall = Math.sqrt(2 * Math.max(0, this.top - summit.logLikelihood));
    return { ...summit, at: this.measure(summit.position), fall };
  }

  /** The standard error from the parabola through the optimum and its two neighbours. */
  private errorBetween(centre: ProfilePoint, below?: ProfilePoint, above?: ProfilePoint): number {
    if (!below || !above) return NaN;
    const [left, middle, right] = [below, centre, above].map(({ at }) => this.axis.valueAt(at));
    const rise = (centre.logLikelihood - below.logLikelihood) / (middle - left);
    const drop = (centre.logLikelihood - above.logLikelihood) / (right - middle);
    const variance = (right - left) / (2 * (rise + drop));
    return variance > 0 && variance < Infinity ? Math.sqrt(variance) : NaN;
  }
}

function tangentBetween(a: ProfilePoint, b: ProfilePoint): number[] {
  return a.position.map((own, j) => (a.at === b.at ? 0 : (b.position[j] - own) / (b.at - a.at)));
}
