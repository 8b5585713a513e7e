import type { Gauge } from './gauge.js';
import type { Grid } from './grid.js';

/** A step's error, as a share of the stock's largest value. */
const TOLERANCE: number = 1e-3;

/**
 * A trough seeds the next wave, so a stock keeps its relative accuracy down to this size. Below it, the stock is
 * kept alive, to see whether it grows again. A check comes too seldom to catch it nearer to underflow.
 */
const SMALLEST_SIZE: number = 1e-250;

/** A stock that was kept alive has grown again once it passes this size. */
const REGROWN: number = 1e-230;

/**
 * A stock that starts from zero has no relative accuracy at first. So one below this share of the largest, or of 1, never
 * asks for a step that is shorter than this share of the duration.
 */
const SMALL_SHARE: number = 1e-12;
const SHORTEST_STEP: number = 1e-7;

/** The midpoint rule is stable while the step times the fastest rate of decay is below 2. */
const STABLE: number = 1.7;

/** Steps from one check of the error to the next, once things are calm. */
const LONGEST_STRIDE: number = 128;

/** The most by which a check lengthens the step. */
const GROWTH: number = 1.25;

/** A run takes at least this many steps. */
export const FEWEST_STEPS: number = 100;

/** A run that would need more is given up. */
const MOST_STEPS: number = 1e9;

/** But a narrow pulse may take this many steps in a row that would be too short for the whole run. */
const MOST_SHORT_STEPS: number = 2e4;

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
  private stride: number = 1;
  private shortSteps: number = 0;
  private readonly longest: number;

  /** `spreading` bounds the diffusion matrix over dx². */
  constructor(
    private readonly grid: Grid,
    spreading: number,
    private readonly duration: number,
  ) {
    [this.state, , this.next] = grid.copies;
    this.h = this.longest = Math.min(STABLE / (8 * spreading), duration / FEWEST_STEPS);
  }

  /** Whether a stock is too small to be followed, and so counts as zero. */
  isKeptAlive(stock: number): boolean {
    return this.keptAlive.has(stock);
  }

  /** False if the stocks leave the finite numbers. */
  advance(from: number, to: number): boolean {
    const { grid } = this;
    const [, middle, , sound] = grid.copies;
    for (let t = from; t < to;) {
      this.shortSteps = this.h * MOST_STEPS > this.duration ? 0 : this.shortSteps + this.stride;
      if (this.shortSteps > MOST_SHORT_STEPS || !(t + this.h > t)) return false;
      const left = Math.ceil((to - t) / this.h);
      const steps = Math.min(this.stride, left);
      const h = steps === left ? (to - t) / left : this.h;
      const { state, next } = this;
      sound.set(state);
      for (let step = 0; step < steps; step++) {
        grid.stage(state, state, middle, t + (step + 1e-9) * h, h / 2);
        grid.stage(middle, state, step + 1 < steps ? state : next, t + (step + 0.5) * h, h);
      }
      const gauges = grid.gauge(state, middle, next);
      const room = this.roomAfter(gauges, h);
      if (room >= 0.7) {
        [this.state, this.next] = [next, state];
        this.watchTroughs(gauges);
        t = steps === left ? to : t + steps * h;
        const isGrowing = room > GROWTH && GROWTH * h < this.longest;
        this.stride = Math.min(isGrowing ? LONGEST_STRIDE / 8 : LONGEST_STRIDE, 2 * this.stride);
        this.h = Math.min(this.longest, GROWTH * this.h, room * h);
      } else {
        state.set(sound);
        this.stride = 1;
        this.h = h / 2;
      }
    }
    return true;
  }

  private watchTroughs(gauges: readonly Gauge[]): void {
    const { plane } = this.grid;
    gauges.forEach(({ size }, stock) => {
      if (size > REGROWN) {
        this.followed.add(stock);
        if (this.keptAlive.delete(stock)) this.lostTrough = true;
      } else if (size > 0 && size < SMALLEST_SIZE && this.followed.has(stock)) {
        this.keptAlive.add(stock);
        const factor = SMALLEST_SIZE / size;
        for (let i = stock * plane; i < (stock + 1) * plane; i++) this.state[i] *= factor;
      }
    });
  }

  /** How many times as long the last step could have been. NaN if it went wrong. */
  private roomAfter(gauges: readonly Gauge[], h: number): number {
    const most = (key: keyof Gauge): number => Math.max(...gauges.map((one) => one[key]));
    if (!Number.isFinite(most('error'))) return NaN;
    const largest = most('size');
    const accurate = gauges.map(({ error, size }, stock) => {
      const roomAt = (scale: number): number => Math.sqrt((TOLERANCE * scale) / error);
      if (error === 0) return Infinity;
      // What is kept alive needs no accuracy, but a step that is stable.
      if (this.keptAlive.has(stock)) return roomAt(size / TOLERANCE);
      const own = roomAt(Math.max(size, SMALLEST_SIZE));
      const rough = roomAt(Math.max(size, SMALL_SHARE * Math.max(1, largest)));
      return Math.min(rough, Math.max(own, (SHORTEST_STEP * this.duration) / h));
    });
    // Where a ripple at the edge of stability is all that moves, 2·error/move is the step times its rate.
    const stable =
      most('error') > 1e-12 * largest
        ? Math.max(0.8, (STABLE * most('move')) / (2 * most('error')))
        : Infinity;
    return Math.min(stable, ...accurate);
  }
}
