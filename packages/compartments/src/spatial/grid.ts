// The memory of `reaction-diffusion`: each stock's (compartment's) value in each cell of a square
// grid.
import { guardRounding, link, type System } from '@episweep/language';
import { memoryOf } from '@episweep/model';
import { type Layout, stageRoutine } from './stage.js';
import { READINGS, type StepError, stepErrorRoutine } from './step-error.js';

/**
 * The grid is held four times: the state, the middle of a step, the next state, and the last state
 * that passed the check of the error.
 */
const COPIES: number = 4;

/**
 * Copies of a system's stocks on a periodic grid, and the compiled loop that steps them. A copy holds
 * one plane for each stock, and a plane has a border that repeats the opposite edge.
 */
export class Grid implements Layout {
  readonly stride: number;
  readonly plane: number;
  readonly copies: readonly Float64Array[];
  /** The system's parameters, and then each diffusion coefficient over dx². */
  readonly constants: Float64Array;
  private readonly readings: Float64Array;
  private readonly routines: Record<
    'first' | 'later' | 'measureError',
    (...args: number[]) => void
  >;

  constructor(
    system: System,
    readonly size: number,
    /** Which diffusion coefficients are not zero. */
    readonly active: readonly boolean[],
  ) {
    this.stride = size + 2;
    // A plane's length is no multiple of 4 kB, at which the planes would compete for the same lines
    // of the cache.
    this.plane = 512 * Math.ceil((this.stride * this.stride) / 512) + 40;
    const length = this.plane * system.stocks.length;
    const constants = system.parameters.size + system.definition.diffusion.length;
    // The start is odd so that the pairs of cells, which begin after the border, lie within lines
    // of the cache.
    const start = 8 * Math.ceil(constants / 8) + 1;
    const end = start + COPIES * length;
    const memory = memoryOf(8 * (end + READINGS));
    this.readings = new Float64Array(memory.buffer, 8 * end, READINGS);
    this.constants = new Float64Array(memory.buffer, 0, constants);
    this.copies = Array.from(
      { length: COPIES },
      (_, i) => new Float64Array(memory.buffer, 8 * (start + i * length), length),
    );
    const [first, later] = [true, false].map((isBaseFrom) =>
      stageRoutine(guardRounding(system), this, active, isBaseFrom),
    );
    this.routines = link(
      system,
      { first, later, measureError: stepErrorRoutine(this.stride) },
      memory,
    );
  }

  indexOf(stock: number, x: number, y: number): number {
    return stock * this.plane + (y + 1) * this.stride + x + 1;
  }

  /** Sets `to` = `base` + h × the rates of change at `from` and the time t. `to` may be `base`. */
  stage(from: Float64Array, base: Float64Array, to: Float64Array, t: number, h: number): void {
    this.routines[from === base ? 'first' : 'later'](
      from.byteOffset,
      base.byteOffset,
      to.byteOffset,
      t,
      h,
    );
    this.wrap(to);
  }

  /** For each stock, the error of the step from `state` by way of `middle` to `next`. */
  measureError(state: Float64Array, middle: Float64Array, next: Float64Array): StepError[] {
    const { readings, plane } = this;
    return Array.from({ length: state.length / plane }, (_, stock) => {
      const addresses = [state, middle, next].map((copy) => copy.byteOffset + 8 * stock * plane);
      this.routines.measureError(...addresses, readings.byteOffset);
      const [error, move, size] = [0, 2, 4].map((i) => Math.max(readings[i], readings[i + 1]));
      return { error, move, size };
    });
  }

  /** Fills the borders of a copy from the opposite edges. */
  wrap(copy: Float64Array): void {
    const { size, stride, plane } = this;
    for (let start = 0; start < copy.length; start += plane) {
      for (let row = start + stride; row <= start + size * stride; row += stride) {
        copy[row] = copy[row + size];
        copy[row + size + 1] = copy[row + 1];
      }
      copy.copyWithin(start, start + size * stride, start + (size + 1) * stride);
      copy.copyWithin(start + (size + 1) * stride, start + stride, start + 2 * stride);
    }
  }
}
