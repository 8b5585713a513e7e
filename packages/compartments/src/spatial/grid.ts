import { memoryOf } from '@episweep/core';
import type { System } from '../language/system.js';
import { link } from '../machine/arithmetic.js';
import { type Layout, sweepRoutine } from './sweep.js';

/** The state, a step's middle, the next state, and the last state that was found sound. */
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
  private readonly sweeps: Record<
    'first' | 'later',
    (from: number, base: number, to: number, t: number, h: number) => void
  >;

  constructor(
    system: System,
    readonly size: number,
    /** Which diffusion coefficients are not zero. */
    readonly active: readonly boolean[],
  ) {
    this.stride = size + 2;
    // Not a multiple of 4 kB, at which the planes would crowd into the same lines of the cache.
    this.plane = 512 * Math.ceil((this.stride * this.stride) / 512) + 40;
    const length = this.plane * system.stocks.length;
    const constants = system.parameters.size + system.definition.diffusion.length;
    // Odd, so that the pairs of cells, which start after the border, lie within lines of the cache.
    const start = 8 * Math.ceil(constants / 8) + 1;
    const memory = memoryOf(8 * (start + COPIES * length));
    this.constants = new Float64Array(memory.buffer, 0, constants);
    this.copies = Array.from(
      { length: COPIES },
      (_, i) => new Float64Array(memory.buffer, 8 * (start + i * length), length),
    );
    const [first, later] = [true, false].map((isBaseFrom) =>
      sweepRoutine(system, this, active, isBaseFrom),
    );
    this.sweeps = link(system, { first, later }, memory);
  }

  indexOf(stock: number, x: number, y: number): number {
    return stock * this.plane + (y + 1) * this.stride + x + 1;
  }

  /** `to` = `base` + h × the changes at `from`. `to` may be `base`. */
  stage(from: Float64Array, base: Float64Array, to: Float64Array, t: number, h: number): void {
    this.sweeps[from === base ? 'first' : 'later'](
      from.byteOffset,
      base.byteOffset,
      to.byteOffset,
      t,
      h,
    );
    this.wrap(to);
  }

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
