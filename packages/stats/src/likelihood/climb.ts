// Climbs from a trial to the nearest maximum of the likelihood, by Gauss–Newton steps in a trust region.
import { dot } from '../least-squares.js';
import type { Likelihood, Quadratic, Trial } from './likelihood.js';
import { boundedStep, riseOver } from './trust-region.js';

/** What a profile keeps fixed during a climb. */
export interface Constraint {
  /** The index of a parameter that does not move. */
  readonly held?: number;
  /** A spring that pulls a function of the position to `target`. It costs ½ at a distance of `width`. */
  readonly spring?: {
    readonly measure: (position: readonly number[]) => number;
    readonly target: number;
    readonly width: number;
  };
}

export interface Summit extends Trial {
  /** False if the climb was still gaining when it ran out of steps. */
  readonly hasConverged: boolean;
  /** About how much higher the log-likelihood would be if the parameters could pass their bounds. */
  readonly lossToBounds: number;
}

const MOST_STEPS: number = 300;
const [FIRST_RADIUS, LARGEST_RADIUS] = [1, 2];

/** A climb that gains less than ten times its precision in so many steps is over. */
const IDLE_STEPS: number = 5;

/** If a full step promises this much and no short one gains anything, the likelihood has a kink. */
const PROMISE_AT_KINK: number = 1e-3;

/** A parameter without a slope is tried at half its axis away, and at so many ever shorter distances. */
const PROBES: number = 10;

const SLOPE_STEP: number = 1e-6;

/** `precision` is the gain in log-likelihood that is no longer worth a step. */
export function climb(
  likelihood: Likelihood,
  start: Trial,
  precision: number,
  constraint: Constraint = {},
): Summit {
  const movable = [...likelihood.axes.keys()].filter((j) => j !== constraint.held);
  const climber = new Climber(likelihood, start, precision, constraint);
  const heights: number[] = [];
  let lossToBounds = 0;
  let hasConverged = start.logLikelihood === -Infinity || movable.length === 0;
  while (!hasConverged && heights.length < MOST_STEPS) {
    const model = climber.model();
    const promise = climber.promise(model, movable);
    const unbounded = model.gradient.map(() => [-Infinity, Infinity] as const);
    lossToBounds = riseOver(model, boundedStep(model, movable, unbounded, FIRST_RADIUS)) - promise;
    heights.push(climber.height);
    const isIdle = climber.height - (heights.at(-1 - IDLE_STEPS) ?? -Infinity) < 10 * precision;
    if (!isIdle && climber.step(model, movable)) continue;
    // A kink lies across one parameter, as the day of an intervention has one at each row of the data.
    const before = climber.height;
    if (promise > PROMISE_AT_KINK)
      movable.some((kinked) => {
        climber.radius = FIRST_RADIUS;
        return climber.step(model, movable.toSpliced(movable.indexOf(kinked), 1)) && climber.height > before + 10 * precision;
      });
    for (const j of movable) if (model.curvature[j][j] === 0) climber.probe(j);
    hasConverged = !(climber.height > before + 10 * precision);
    climber.radius = FIRST_RADIUS;
  }
  return { ...climber.trial, hasConverged, lossToBounds };
}

/** The gradient of a cheap function of the position, by differences that stay within the bounds. */
export function gradientOf(
  { axes }: Likelihood,
  measure: (position: readonly number[]) => number,
  position: readonly number[],
): number[] {
  return axes.map((axis, j) => {
    const [down, up] = [-SLOPE_STEP, SLOPE_STEP].map((step) => axis.clamp(position[j] + step));
    const slope = (measure(position.with(j, up)) - measure(position.with(j, down))) / (up - down);
    return Number.isFinite(slope) ? slope : 0;
  });
}

/** The best trial so far. Its height is its log-likelihood, less the cost of the spring. */
class Climber {
  height: number;
  radius: number = FIRST_RADIUS;

  constructor(
    private readonly likelihood: Likelihood,
    public trial: Trial,
    private readonly precision: number,
    private readonly constraint: Constraint,
  ) {
    this.height = this.heightOf(trial);
  }

  model(): Quadratic {
    const { held, spring } = this.constraint;
    const model = this.likelihood.quadraticAt(this.trial, held);
    if (!spring) return model;
    const { position } = this.trial;
    const slopes = gradientOf(this.likelihood, spring.measure, position).map(
      (slope) => slope / spring.width,
    );
    const stretch = (spring.measure(position) - spring.target) / spring.width;
    return {
      gradient: model.gradient.map((slope, j) => slope - stretch * slopes[j]),
      curvature: model.curvature.map((row, j) => row.map((own, k) => own + slopes[j] * slopes[k])),
    };
  }

  /** What the model says that a full step within the bounds would gain. */
  promise(model: Quadratic, movable: readonly number[]): number {
    return riseOver(model, boundedStep(model, movable, this.room(), FIRST_RADIUS));
  }

  /** Tries ever shorter steps until one gains. Returns false if none is worth trying any more. */
  step(model: Quadratic, movable: readonly number[]): boolean {
    const { position } = this.trial;
    const room = this.room();
    for (;;) {
      const step = boundedStep(model, movable, room, this.radius);
      const [promise, before] = [riseOver(model, step), this.height];
      if (!(promise > this.precision && promise < Infinity)) return false;
      // A step to a bound must end exactly on it.
      const hasGained = this.moveTo(
        step.map((part, j) =>
          part !== 0 && room[j].includes(part) ? part * Infinity : position[j] + part,
        ),
      );
      const length = Math.min(this.radius, Math.sqrt(dot(step, step)));
      const share = (this.height - before) / promise;
      if (share < 0.25) this.radius = length / (hasGained ? 2 : 4);
      else if (share > 0.6) this.radius = Math.min(LARGEST_RADIUS, 2 * this.radius);
      if (hasGained) return true;
    }
  }

  /** Looks along a parameter that acts in jumps, as a day does on a model in whole steps. */
  probe(j: number): void {
    const { from, to } = this.likelihood.axes[j];
    for (let i = 0, distance = (to - from) / 2; i < PROBES; i++, distance /= 2)
      for (const step of [distance, -distance]) {
        const { position } = this.trial;
        if (this.moveTo(position.with(j, position[j] + step), this.precision)) break;
      }
  }

  private moveTo(position: readonly number[], leastGain: number = 0): boolean {
    const trial = this.likelihood.at(position);
    const height = this.heightOf(trial);
    if (!(height > this.height + leastGain)) return false;
    [this.trial, this.height] = [trial, height];
    return true;
  }

  private heightOf({ logLikelihood, position }: Trial): number {
    const { spring } = this.constraint;
    const stretch = spring ? (spring.measure(position) - spring.target) / spring.width : 0;
    return logLikelihood - (stretch * stretch) / 2;
  }

  private room(): [number, number][] {
    const { position } = this.trial;
    return this.likelihood.axes.map(({ from, to }, j) => [from - position[j], to - position[j]]);
  }
}
