// Climbs from a trial to the nearest maximum of the likelihood, by Gauss–Newton steps in a trust region.
import { dot } from '../least-squares.js';
import type { Likelihood, Quadratic, Trial } from './likelihood.js';
import { boundedStep, riseOver } from './trust-region.js';

/** What a profile keeps fixed during a climb. */
export interface Constraint {
  /** The indices of parameters that do not move. */
  readonly held?: readonly number[];
  /** False within a jump, so that jumps are not nested. */
  readonly mayJump?: boolean;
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

/** The next jump of a parameter without a slope is sought at growing distances, from this share of its axis on. */
const [SHORTEST_JUMP, JUMP_FACTOR] = [1e-4, 1.8];

/** A difference quotient takes the first of these steps over which its function changes by so little. */
const SLOPE_STEPS: readonly number[] = [1e-6, 1e-8, 1e-10, 1e-12];
const LINEAR_CHANGE: number = 1e-3;

/** A function that changes by less than this does not depend on the parameter. */
const ROUNDING: number = 1e-13;

/** `precision` is the gain in log-likelihood that is no longer worth a step. */
export function climb(
  likelihood: Likelihood,
  start: Trial,
  precision: number,
  constraint: Constraint = {},
): Summit {
  const movable = [...likelihood.axes.keys()].filter((j) => !constraint.held?.includes(j));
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
    const goal = climber.height + 10 * precision;
    // A kink lies across one parameter, as the day of an intervention has one at each row of the data.
    for (const kinked of promise > PROMISE_AT_KINK ? movable : []) {
      climber.radius = FIRST_RADIUS;
      if (climber.step(model, movable.toSpliced(movable.indexOf(kinked), 1))) break;
    }
    for (const j of constraint.mayJump === false ? [] : movable)
      if (model.curvature[j][j] === 0) climber.jump(j, goal);
    hasConverged = !(climber.height > goal);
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
    for (const size of SLOPE_STEPS) {
      const [down, up] = [-size, size].map((step) => axis.clamp(position[j] + step));
      const change = measure(position.with(j, up)) - measure(position.with(j, down));
      if (Math.abs(change) < ROUNDING && size === SLOPE_STEPS[0]) break;
      if (Math.abs(change) < LINEAR_CHANGE) return change / (up - down);
    }
    return 0;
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
        this.likelihood.at(
          step.map((part, j) =>
            part !== 0 && room[j].includes(part) ? part * Infinity : position[j] + part,
          ),
        ),
      );
      const length = Math.min(this.radius, Math.sqrt(dot(step, step)));
      const share = (this.height - before) / promise;
      if (share < 0.25) this.radius = length / (hasGained ? 2 : 4);
      else if (share > 0.6) this.radius = Math.min(LARGEST_RADIUS, 2 * this.radius);
      if (hasGained) return true;
    }
  }

  /**
   * Looks along a parameter that acts in jumps, as a day does on a model in whole steps. Beyond the next
   * jump on each side, the other parameters are climbed again. It moves only if that gets above `goal`.
   */
  jump(j: number, goal: number): void {
    const { likelihood, precision, constraint, trial } = this;
    const { from, to } = likelihood.axes[j];
    for (const way of [-1, 1])
      for (let share = SHORTEST_JUMP; share < 1; share *= JUMP_FACTOR) {
        const beyond = likelihood.at(
          trial.position.with(j, trial.position[j] + way * share * (to - from)),
        );
        if (beyond.logLikelihood === trial.logLikelihood) continue;
        const held = [...(constraint.held ?? []), j];
        const summit = climb(likelihood, beyond, precision, {
          ...constraint,
          held,
          mayJump: false,
        });
        if (this.heightOf(summit) > goal) this.moveTo(summit);
        break;
      }
  }

  private moveTo(trial: Trial): boolean {
    const height = this.heightOf(trial);
    if (!(height > this.height)) return false;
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
