// The implicit method of the solver `stiff`: Radau IIA with three stages, of the fifth order (Hairer
// and Wanner, Solving Ordinary Differential Equations II, section IV.8). A step finds the cubic whose
// slope equals the rates at three positions, by Newton's method.
import { power } from '@episweep/language';
import type { Equations } from '../equations.js';
import type { Settings } from '../settings.js';
import { cubicAt, Step } from '../step.js';
import type { ErrorNorm } from './error-norm.js';
import { HiddenGrowth } from './hidden-growth.js';
import { Jacobian } from './jacobian.js';
import type { Method } from './method.js';
import { ShiftedLu } from './shifted-lu.js';

const ROOT_6: number = Math.sqrt(6);
const POSITIONS: Float64Array = Float64Array.of((4 - ROOT_6) / 10, (4 + ROOT_6) / 10, 1);

/** The cubic's slopes at the step's ends, as sums over its rises to the three positions. */
const FIRST_SLOPE: Float64Array = Float64Array.of(
  (13 + 7 * ROOT_6) / 3,
  (13 - 7 * ROOT_6) / 3,
  1 / 3,
);
const LAST_SLOPE: Float64Array = Float64Array.of((8 * ROOT_6) / 3 - 1, -(8 * ROOT_6) / 3 - 1, 5);

// The inverse of the method's matrix has one real eigenvalue and a complex pair. In the basis of its
// eigenvectors, Newton's equations for the three stages split into a real system and a complex one.
const REAL_VALUE: number = 3.637834252744496;
const [PAIR_REAL, PAIR_IMAGINARY] = [2.6810828736277523, -3.050430199247411];
const FROM_BASIS: readonly Float64Array[] = [
  Float64Array.of(0.09443876248897524, -0.1412552950209542, 0.03002919410514742),
  Float64Array.of(0.2502131229653333, 0.20412935229379994, -0.3829421127572619),
  Float64Array.of(1, 1, 0),
];
const TO_BASIS: readonly Float64Array[] = [
  Float64Array.of(4.178718591551904, 0.32768282076106237, 0.5233764454994495),
  Float64Array.of(-4.178718591551904, -0.32768282076106237, 0.47662355450055044),
  Float64Array.of(0.5028726349457868, -2.571926949855605, 0.5960392048282249),
];

const MOST_ITERATIONS: number = 10;

/** Newton's method may leave an error of this share of the tolerance, but is not asked for the last bits. */
const NEWTON_SHARE: number = 0.03;
const NEWTON_ROUNDING: number = 20 * Number.EPSILON;

/** Where Newton's method fails, Euler's step stands in if it moves no stock by this share of the largest. */
const MOST_EULER_SHARE: number = 1e-6;

/** One array of the stocks for each of the three stages. */
type Stages = readonly Float64Array[];

const weighted = (weights: Float64Array, stages: Stages, stock: number): number =>
  weights[0] * stages[0][stock] + weights[1] * stages[1][stock] + weights[2] * stages[2][stock];

export class Radau implements Method {
  readonly errorOrder: number = 4;
  private readonly jacobian: Jacobian;
  private readonly hiddenGrowth: HiddenGrowth;
  private readonly realSystem: ShiftedLu;
  private readonly complexSystem: ShiftedLu;
  /** The stocks' rises from the start to each position, their rates of change there, and Newton's corrections. */
  private readonly rises: Stages;
  private readonly slopes: Stages;
  private readonly corrections: Stages;
  private readonly startSlopes: Float64Array;
  private readonly errors: Float64Array;
  /** The imaginary part of the real system's vectors. */
  private readonly zeros: Float64Array;
  /** The step before, whose cubic gives the first guess. Its length is 0 if there is none. */
  private readonly previous: Step;
  private lastLength: number = 0;
  private readonly estimateTolerance: number;
  private readonly newtonTolerance: number;

  constructor(
    private readonly equations: Equations,
    private readonly step: Step,
    private readonly norm: ErrorNorm,
    private readonly settings: Pick<Settings, 'tolerance' | 'clamp'>,
  ) {
    const count = equations.stocks.length;
    const three = (): Float64Array[] => [0, 1, 2].map(() => new Float64Array(count));
    this.jacobian = new Jacobian(equations);
    this.hiddenGrowth = new HiddenGrowth(equations, norm.smallStocks.followedSize);
    [this.realSystem, this.complexSystem] = [new ShiftedLu(count), new ShiftedLu(count)];
    [this.rises, this.slopes, this.corrections] = [three(), three(), three()];
    [this.startSlopes, this.errors, this.zeros] = three();
    this.previous = new Step(count);
    // The estimate shrinks as h⁴ and the true error as h⁶, so the estimate may be this much larger.
    this.estimateTolerance = 0.05 * power(settings.tolerance, 2 / 3);
    this.newtonTolerance = Math.max(NEWTON_SHARE * settings.tolerance, NEWTON_ROUNDING);
  }

  begin(continues: boolean): void {
    const { step, previous, jacobian, startSlopes } = this;
    const { changes } = this.equations;
    const count = changes.length;
    jacobian.compute(step.start, step.timeAt(0));
    previous.h = continues ? this.lastLength : 0;
    for (let i = 0; i < count; i++) {
      previous.end[i] = this.rises[2][i];
      previous.first[i] = step.first[i];
      previous.last[i] = step.last[i];
      const isHeld = this.isHeld(step.start[i], changes[i]);
      startSlopes[i] = isHeld ? 0 : changes[i];
      if (isHeld) jacobian.entries.fill(0, i * count, (i + 1) * count);
    }
  }

  attempt(): number {
    const { step, rises, errors, startSlopes, jacobian } = this;
    const { h, first, last } = step;
    this.realSystem.factor(jacobian.entries, REAL_VALUE / h, 0);
    this.complexSystem.factor(jacobian.entries, PAIR_REAL / h, PAIR_IMAGINARY / h);
    if (!this.findRises()) return this.takeEulerStep();
    this.lastLength = h;
    for (let i = 0; i < errors.length; i++) {
      first[i] = weighted(FIRST_SLOPE, rises, i);
      last[i] = weighted(LAST_SLOPE, rises, i);
      errors[i] = startSlopes[i] - first[i] / h;
    }
    // The cubic was not fitted to the rates at the start, so its miss there measures the error. Solving
    // the real system turns that miss into one of the stocks, and damps the part that decays at once.
    this.solveReal(errors);
    this.finish();
    const error = this.norm.of(errors, this.estimateTolerance, jacobian.decayRates);
    return error <= 1 && this.hiddenGrowth.isTooFastFor(step) ? Infinity : error;
  }

  /** With `clamp`, an empty stock does not fall. A long step would otherwise build up a debt. */
  private isHeld(stock: number, change: number): boolean {
    return this.settings.clamp && stock <= 0 && change < 0;
  }

  /** Newton's method, with the Jacobian of the step's start. Returns whether it converged. */
  private findRises(): boolean {
    const { step, previous, rises } = this;
    for (let stage = 0; stage < 3; stage++) {
      const at = 1 + (POSITIONS[stage] * step.h) / previous.h;
      for (let i = 0; i < rises[stage].length; i++) {
        const rise = previous.end[i];
        rises[stage][i] =
          previous.h > 0 ? cubicAt(at, rise, previous.first[i], previous.last[i]) - rise : 0;
      }
    }
    for (let iteration = 0, before = NaN; iteration < MOST_ITERATIONS; iteration++) {
      const size = this.correct();
      const ratio = size / before;
      if (size <= 1) return true;
      // The corrections that are still to come add up as a geometric series.
      if (size < 1 / NEWTON_SHARE && size * ratio <= 1 - ratio) return true;
      // A stock that starts from zero may need a few iterations to get its first digit.
      if (Number.isNaN(size) || (iteration > 3 && ratio >= 1)) return false;
      before = size;
    }
    return false;
  }

  /** One iteration. Returns the size of its correction, in units of Newton's tolerance. */
  private correct(): number {
    const { step, rises, slopes, corrections, errors } = this;
    const { stocks } = this.equations;
    const { h, start } = step;
    for (let stage = 0; stage < 3; stage++) this.evaluateStage(stage);
    for (let i = 0; i < stocks.length; i++) {
      const real = weighted(TO_BASIS[0], rises, i) / h;
      const x = weighted(TO_BASIS[1], rises, i) / h;
      const y = weighted(TO_BASIS[2], rises, i) / h;
      corrections[0][i] = weighted(TO_BASIS[0], slopes, i) - REAL_VALUE * real;
      corrections[1][i] = weighted(TO_BASIS[1], slopes, i) - (PAIR_REAL * x - PAIR_IMAGINARY * y);
      corrections[2][i] = weighted(TO_BASIS[2], slopes, i) - (PAIR_REAL * y + PAIR_IMAGINARY * x);
    }
    this.solveReal(corrections[0]);
    this.complexSystem.solve(corrections[1], corrections[2]);
    for (let i = 0; i < stocks.length; i++) {
      errors[i] = 0;
      for (let stage = 0; stage < 3; stage++) {
        const correction = weighted(FROM_BASIS[stage], corrections, i);
        rises[stage][i] += correction;
        errors[i] = Math.max(errors[i], Math.abs(correction));
      }
      stocks[i] = start[i] + rises[2][i];
    }
    return this.norm.of(errors, this.newtonTolerance, this.jacobian.decayRates);
  }

  private evaluateStage(stage: number): void {
    const { stocks, changes, evaluate } = this.equations;
    const floor = this.settings.clamp ? 0 : -Infinity;
    for (let i = 0; i < stocks.length; i++)
      stocks[i] = Math.max(floor, this.step.start[i] + this.rises[stage][i]);
    evaluate(this.step.timeAt(POSITIONS[stage]));
    for (let i = 0; i < stocks.length; i++)
      this.slopes[stage][i] = this.isHeld(stocks[i], changes[i]) ? 0 : changes[i];
  }

  private solveReal(vector: Float64Array): void {
    for (let i = 0; i < vector.length; i++) this.zeros[i] = 0;
    this.realSystem.solve(vector, this.zeros);
  }

  /**
   * Where a rate jumps with a stock, the stages may have no solution however short the step. This step
   * then crosses the jump. Its error counts as infinite, so only the shortest is accepted.
   */
  private takeEulerStep(): number {
    const { step, startSlopes } = this;
    let farthest = 0;
    for (let i = 0; i < startSlopes.length; i++) {
      this.rises[2][i] = step.first[i] = step.last[i] = step.h * startSlopes[i];
      farthest = Math.max(farthest, Math.abs(step.first[i]));
    }
    this.lastLength = 0;
    this.finish();
    return farthest <= MOST_EULER_SHARE * (this.equations.largestSize() || 1) ? Infinity : NaN;
  }

  private finish(): void {
    const { stocks, evaluate } = this.equations;
    const { start, end } = this.step;
    for (let i = 0; i < stocks.length; i++) end[i] = stocks[i] = start[i] + this.rises[2][i];
    evaluate(this.step.timeAt(1));
  }
}
