// Measures how fast a small perturbation of a run grows, for the Lyapunov exponent (Benettin et
// al., 1980).
import type { Equations } from '../solvers/equations.js';
import { absoluteSum, freeDirections } from './steady-state.js';

/** The distance of the perturbed state from the run's, as a share of the population. */
const DISTANCE: number = 1e-8;

/** A stock below this share of its peak is in a trough. */
const TROUGH_SHARE: number = 1e-6;

/** A smaller population counts as this large, so that the distance does not underflow. */
const SMALLEST_POPULATION: number = 1e-200;

/**
 * A state close to the run's. The caller repeats: `place` it, advance the equations, `keep` the
 * result, advance the run itself, and `compare`. The perturbation leaves conserved totals
 * unchanged, since a change in one would add an exponent of zero.
 */
export class Perturbation {
  /** The logarithm of the factor by which the perturbation has grown so far. */
  growth: number = 0;
  /** The orthonormal directions in which the stocks can move. */
  private readonly axes: Float64Array[];
  /** The unit vector from the run's state to the perturbed one. */
  private readonly direction: Float64Array;
  /** That vector without any change in the conserved totals. */
  private readonly projected: Float64Array;
  private readonly kept: Float64Array;
  private distance: number = 0;

  constructor(
    private readonly equations: Equations,
    state: Float64Array,
  ) {
    const directions = freeDirections(equations, absoluteSum(state));
    this.axes = Array.from({ length: directions.columns }, (_, i) =>
      Float64Array.from(directions.getColumn(i)),
    );
    [this.direction, this.projected, this.kept] = [0, 1, 2].map(() => state.slice());
    this.restart(state);
  }

  place(state: Float64Array): void {
    const { direction, equations } = this;
    let size = 0;
    for (let i = 0; i < state.length; i++) size += Math.abs(state[i]);
    this.distance = DISTANCE * (size > SMALLEST_POPULATION ? size : SMALLEST_POPULATION);
    for (let i = 0; i < state.length; i++)
      equations.stocks[i] = state[i] + this.distance * direction[i];
  }

  keep(): void {
    this.kept.set(this.equations.stocks);
  }

  compare(state: Float64Array): void {
    const { axes, direction, projected, kept } = this;
    for (let i = 0; i < state.length; i++) {
      direction[i] = (kept[i] - state[i]) / this.distance;
      projected[i] = 0;
    }
    for (let k = 0; k < axes.length; k++) {
      const axis = axes[k];
      let along = 0;
      for (let i = 0; i < state.length; i++) along += axis[i] * direction[i];
      for (let i = 0; i < state.length; i++) projected[i] += along * axis[i];
    }
    let square = 0;
    for (let i = 0; i < state.length; i++) {
      // Projecting mixes in the rounding of the large stocks, which the next wave would magnify.
      if (!this.isInTrough(state, i)) direction[i] = projected[i];
      square += direction[i] * direction[i];
    }
    // If rounding has merged the two states, the perturbation has shrunk by at least this factor.
    const length = Math.sqrt(square) || Number.EPSILON / DISTANCE;
    this.growth += Math.log(length);
    if (square) for (let i = 0; i < state.length; i++) direction[i] /= length;
    else this.restart(state);
  }

  private isInTrough(state: Float64Array, stock: number): boolean {
    const { peaks, system } = this.equations;
    return Math.abs(state[stock]) < TROUGH_SHARE * peaks[stock] && !system.counters[stock];
  }

  /**
   * Picks a new direction. A stock in a trough is perturbed in proportion to its size, or its
   * recovery would count as chaos.
   */
  private restart(state: Float64Array): void {
    const { axes, direction, equations } = this;
    let square = 0;
    for (let i = 0; i < direction.length; i++) {
      direction[i] = axes.reduce((sum, axis) => sum + axis[i], 0);
      if (this.isInTrough(state, i) && state[i] !== 0)
        direction[i] *= state[i] / equations.peaks[i];
      square += direction[i] * direction[i];
    }
    for (let i = 0; i < direction.length; i++) direction[i] /= Math.sqrt(square) || 1;
  }
}
