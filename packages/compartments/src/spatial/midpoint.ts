// Steps a grid through time. Below, h is the length of a step, and a stock's size is its largest
// value in any cell.
import type { Grid } from './grid.js';
import type { StepError } from './step-error.js';

/** The allowed error of a step, as a share of the stock's size. */
const TOLERANCE: number = 1e-3;

/**
 * A trough seeds the next wave, so a stock keeps its relative accuracy down to this size. A smaller
 * stock is kept alive, by scaling it up to this size, to see whether it grows again. Checks are too
 * rare to catch a stock any nearer to underflow.
 */
const SMALLEST_SIZE: number = 1e-250;

/** A stock that was kept alive has grown again once it passes this size. */
const REGROWN_SIZE: number = 1e-230;

/**
 * A stock that starts from zero has no relative accuracy at first. So a stock below `SMALL_SHARE`
 * of the largest, or of 1, never shortens the step below `SHORTEST_STEP` of the duration.
 */
const SMALL_SHARE: number = 1e-12;
const SHORTEST_STEP: number = 1e-7;

/** The midpoint rule is stable while the step times the fastest rate of decay is below 2. */
const STABILITY_LIMIT: number = 1.7;

/** The most steps from one check of the error to the next. */
const MOST_STEPS_PER_CHECK: number = 128;

/** The most by which a check lengthens the step. */
const MOST_GROWTH: number = 1.25;

/** A run takes at least this many steps. */
export const FEWEST_STEPS: number = 100;

/** A run whose steps are so short that it would need more than this many is given up. */
const MOST_STEPS: number = 1e9;

/** A narrow pulse may still take this many of those short steps in a row. */
const MOST_SHORT_STEPS: number = 2e4;

/** Steps are taken again if they should have been shorter than this share of their length. */
const LEAST_ACCEPTED_FACTOR: number = 0.7;

/** Takes the whole grid at given times. */
export interface FrameTaker {
  /** The time of the next frame, or Infinity. */
  readonly next: number;
  take(state: Float64Array): void;
}

/**
 * The explicit midpoint rule, with a step that suits both the diffusion and the reactions. Now and then
 * a step is compared with Euler's. If they differ too much, the steps since the last check are taken again.
 */
export class Midpoint {
  state: Float64Array;
  /** Whether a stock fell below the smallest size and then grew again, from a value that was too large. */
  lostTrough: boolean = false;
  /** The stocks that have had a size that can be followed, and those that have since fallen below it. */
  private readonly followed: Set<number> = new Set();
  private readonly keptAlive: Set<number> = new Set();
  private next: Float64Array;
  private h: number;
  private stepsPerCheck: number = 1;
  private shortSteps: number = 0;
  private readonly longest: number;

  /**
   * `diffusionBound` is the largest sum of absolute values in a row of the diffusion matrix, over
   * dx².
   */
  constructor(
    private readonly grid: Grid,
    diffusionBound: number,
    private readonly duration: number,
  ) {
    [this.state, , this.next] = grid.copies;
    // The five-point Laplacian decays at up to 8 times the diffusion coefficient over dx².
    this.h = this.longest = Math.min(
      STABILITY_LIMIT / (8 * diffusionBound),
      duration / FEWEST_STEPS,
    );
  }

  /** Whether a stock is too small to be followed, and so counts as zero. */
  isKeptAlive(stock: number): boolean {
    return this.keptAlive.has(stock);
  }

  /**
   * Moves the state from one time to a later one. Returns false if a stock is no longer finite, or
   * the steps become too short. `frames` gets those before `to`, and changes no step.
   */
  advance(from: number, to: number, frames: FrameTaker): boolean {
    const { grid } = this;
    const [, middle, , lastChecked] = grid.copies;
    for (let t = from; t < to;) {
      this.shortSteps =
        this.h * MOST_STEPS > this.duration ? 0 : this.shortSteps + this.stepsPerCheck;
      if (this.shortSteps > MOST_SHORT_STEPS || !(t + this.h > t)) return false;
      const stepsLeft = Math.ceil((to - t) / this.h);
      const steps = Math.min(this.stepsPerCheck, stepsLeft);
      const h = steps === stepsLeft ? (to - t) / stepsLeft : this.h;
      const { state, next } = this;
      lastChecked.set(state);
      for (let step = 0; step < steps; step++)
        this.step(state, step + 1 < steps ? state : next, t, step, h);
      const errors = grid.measureError(state, middle, next);
      const stepFactor = this.stepFactorAfter(errors, h);
      if (stepFactor >= LEAST_ACCEPTED_FACTOR) {
        [this.state, this.next] = [next, state];
        const end = steps === stepsLeft ? to : t + steps * h;
        this.takeFrames(frames, t, end, h);
        this.keepTroughsAlive(errors);
        t = end;
        const isGrowing = stepFactor > MOST_GROWTH && MOST_GROWTH * h < this.longest;
        this.stepsPerCheck = Math.min(
          isGrowing ? MOST_STEPS_PER_CHECK / 8 : MOST_STEPS_PER_CHECK,
          2 * this.stepsPerCheck,
        );
        this.h = Math.min(this.longest, MOST_GROWTH * this.h, stepFactor * h);
      } else {
        state.set(lastChecked);
        this.stepsPerCheck = 1;
        this.h = h / 2;
      }
    }
    return true;
  }

  /** Takes the step of this number after the time `start`. */
  private step(from: Float64Array, to: Float64Array, start: number, step: number, h: number): void {
    const { grid } = this;
    const middle = grid.copies[1];
    // The first stage lies just inside the step, clear of a jump in t at its start.
    grid.stage(from, from, middle, start + (step + 1e-9) * h, h / 2);
    grid.stage(middle, from, to, start + (step + 0.5) * h, h);
  }

  /** Repeats the steps since the last check up to each frame among them, with a shorter last step. */
  private takeFrames(frames: FrameTaker, start: number, end: number, h: number): void {
    const lastChecked = this.grid.copies[3];
    for (let step = 0; frames.next < end;) {
      const left = frames.next - (start + step * h);
      if (left > h) {
        this.step(lastChecked, lastChecked, start, step++, h);
        continue;
      }
      if (left > 0) this.step(lastChecked, this.next, start + step * h, 0, left);
      frames.take(left > 0 ? this.next : lastChecked);
    }
  }

  private keepTroughsAlive(errors: readonly StepError[]): void {
    const { plane } = this.grid;
    errors.forEach(({ size }, stock) => {
      if (size > REGROWN_SIZE) {
        this.followed.add(stock);
        if (this.keptAlive.delete(stock)) this.lostTrough = true;
      } else if (size > 0 && size < SMALLEST_SIZE && this.followed.has(stock)) {
        this.keptAlive.add(stock);
        const factor = SMALLEST_SIZE / size;
        for (let i = stock * plane; i < (stock + 1) * plane; i++) this.state[i] *= factor;
      }
    });
  }

  /** The factor by which the last step could have been longer, or NaN if a cell is not finite. */
  private stepFactorAfter(errors: readonly StepError[], h: number): number {
    const most = (key: keyof StepError): number => Math.max(...errors.map((one) => one[key]));
    if (!Number.isFinite(most('error'))) return NaN;
    const largest = most('size');
    const factorsForAccuracy = errors.map(({ error, size }, stock) => {
      const factorAt = (scale: number): number => Math.sqrt((TOLERANCE * scale) / error);
      if (error === 0) return Infinity;
      // A stock that is kept alive needs no accuracy, only a stable step.
      if (this.keptAlive.has(stock)) return factorAt(size / TOLERANCE);
      const own = factorAt(Math.max(size, SMALLEST_SIZE));
      const rough = factorAt(Math.max(size, SMALL_SHARE * Math.max(1, largest)));
      return Math.min(rough, Math.max(own, (SHORTEST_STEP * this.duration) / h));
    });
    // If all that moves is a ripple at the edge of stability, 2·error/move is h times the ripple's
    // rate of decay.
    const factorForStability =
      most('error') > 1e-12 * largest
        ? Math.max(0.8, (STABILITY_LIMIT * most('move')) / (2 * most('error')))
        : Infinity;
    return Math.min(factorForStability, ...factorsForAccuracy);
  }
}
