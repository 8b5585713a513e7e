import type { Gauge } from './gauge.js';
import type { Grid } from './grid.js';

/** A step's error, as a share of the stock's largest value. */
const TOLERANCE: number = 1e-3;

/** A stock below this share of the largest is followed no closer, or one that starts at 0 would need endless steps. */
const SMALLEST_SHARE: number = 1e-12;

/** The midpoint rule is stable while the step times the fastest rate of decay is below 2. */
const STABLE: number = 1.7;

/** Steps from one check of the error to the next, once things are calm. */
const LONGEST_STRIDE: number = 128;

/** The most by which a check lengthens the step. */
const GROWTH: number = 1.25;

/** A run that would need more is given up. */
const MOST_STEPS: number = 1e9;

/**
 * The explicit midpoint rule, with a step that suits both the diffusion and the reactions. Now and then
 * a step is compared with Euler's. If they differ too much, the steps since the last check are taken again.
 */
export class Midpoint {
  state: Float64Array;
  private next: Float64Array;
  private h: number;
  private stride: number = 1;
  private readonly longest: number;

  /** `spreading` bounds the diffusion matrix over dx². */
  constructor(
    private readonly grid: Grid,
    spreading: number,
    private readonly duration: number,
  ) {
    [this.state, , this.next] = grid.copies;
    this.h = this.longest = Math.min(STABLE / (8 * spreading), duration / 100);
  }

  /** False if the stocks leave the finite numbers. */
  advance(from: number, to: number): boolean {
    const { grid } = this;
    const [, middle, , sound] = grid.copies;
    for (let t = from; t < to;) {
      if (!(this.h * MOST_STEPS > this.duration)) return false;
      const left = Math.ceil((to - t) / this.h);
      const steps = Math.min(this.stride, left);
      const h = steps === left ? (to - t) / left : this.h;
      const { state, next } = this;
      sound.set(state);
      for (let step = 0; step < steps; step++) {
        grid.stage(state, state, middle, t + (step + 1e-9) * h, h / 2);
        grid.stage(middle, state, step + 1 < steps ? state : next, t + (step + 0.5) * h, h);
      }
      const room = this.roomAfter(middle);
      if (room >= 0.7) {
        [this.state, this.next] = [next, state];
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

  /** How many times as long the last step could have been. NaN if it went wrong. */
  private roomAfter(middle: Float64Array): number {
    const gauges = this.grid.gauge(this.state, middle, this.next);
    const most = (key: keyof Gauge): number => Math.max(...gauges.map((one) => one[key]));
    if (!Number.isFinite(most('error'))) return NaN;
    const largest = most('size');
    const accurate = gauges.map(({ error, size }) =>
      error ? Math.sqrt((TOLERANCE * Math.max(size, SMALLEST_SHARE * largest)) / error) : Infinity,
    );
    // Where a ripple at the edge of stability is all that moves, 2·error/move is the step times its rate.
    const stable =
      most('error') > 1e-12 * largest
        ? Math.max(0.8, (STABLE * most('move')) / (2 * most('error')))
        : Infinity;
    return Math.min(stable, ...accurate);
  }
}
