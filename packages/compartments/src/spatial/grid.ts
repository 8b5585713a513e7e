import { memoryOf } from '@episweep/core';
import type { System } from '../language/system.js';
import { compute, link, PAIRED, splitNeeded } from '../machine/arithmetic.js';
import {
  addInts,
  type Code,
  double,
  F64,
  get,
  I32,
  int,
  intsLess,
  load,
  loadPair,
  repeat,
  type Routine,
  set,
  storePair,
  V128,
} from '../machine/wasm.js';

/** The state, a step's middle, the next state, and the last state that was found sound. */
const COPIES: number = 4;

/**
 * Copies of a system's stocks on a periodic grid, and the compiled loop that steps them. A copy holds
 * one plane for each stock, and a plane has a border that repeats the opposite edge.
 */
export class Grid {
  readonly stride: number;
  readonly plane: number;
  readonly copies: readonly Float64Array[];
  /** The system's parameters, and then each diffusion coefficient over dx². */
  readonly constants: Float64Array;
  private readonly sweep: (from: number, base: number, to: number, t: number, h: number) => void;

  constructor(
    private readonly system: System,
    readonly size: number,
  ) {
    this.stride = size + 2;
    // Not a multiple of 4 kB, at which the planes would crowd into the same lines of the cache.
    this.plane = 512 * Math.ceil((this.stride * this.stride) / 512) + 40;
    const length = this.plane * system.stocks.length;
    const constants = system.parameters.size + system.definition.diffusion.length;
    const start = 8 * Math.ceil(constants / 8);
    const memory = memoryOf(8 * (start + COPIES * length));
    this.constants = new Float64Array(memory.buffer, 0, constants);
    this.copies = Array.from(
      { length: COPIES },
      (_, i) => new Float64Array(memory.buffer, 8 * (start + i * length), length),
    );
    this.sweep = link(system, { sweep: this.sweeper() }, memory).sweep;
  }

  indexOf(stock: number, x: number, y: number): number {
    return stock * this.plane + (y + 1) * this.stride + x + 1;
  }

  /** `to` = `base` + h × the changes at `from`. `to` may be `base`. */
  stage(from: Float64Array, base: Float64Array, to: Float64Array, t: number, h: number): void {
    this.sweep(from.byteOffset, base.byteOffset, to.byteOffset, t, h);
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

  /** One loop over all rows, two cells at a time. What it writes on the border is replaced by `wrap`. */
  private sweeper(): Routine {
    const { system, size, stride, plane } = this;
    const { tape, stocks, changes, parameters } = system;
    const { diffusion } = system.definition;
    const [from, base, to, t, h, end, step, four, coefficients] = [0, 1, 2, 3, 4, 5, 6, 7, 8];
    const laplacians = coefficients + diffusion.length;
    const first = laplacians + stocks.length;
    const [fixed, varying] = splitNeeded(tape, changes);
    const plus = (a: Code, b: Code): Code => PAIRED.raw('add', a, b);
    const times = (a: Code, b: Code): Code => PAIRED.raw('multiply', a, b);
    const cell = (copy: number, stock: number, offset: number = 0): Code =>
      loadPair(get(copy), stock * plane + stride + 1 + offset);
    const onStocks = (i: number): boolean => tape.steps[i].onStocks;

    const turn = [
      stocks.map((input, stock) => set(first + input, cell(from, stock))),
      compute(tape, varying.filter(onStocks), first, PAIRED),
      Array.from(new Set(diffusion.map(({ by }) => by)), (stock) => {
        const [left, right, up, down] = [-1, 1, -stride, stride].map((offset) =>
          cell(from, stock, offset),
        );
        const around = plus(plus(left, right), plus(up, down));
        return set(
          laplacians + stock,
          PAIRED.raw('subtract', around, times(get(four), get(first + stocks[stock]))),
        );
      }),
      changes.map((change, stock) => {
        const total = diffusion.reduce<Code>(
          (sum, { of, by }, i) =>
            of === stock ? plus(sum, times(get(coefficients + i), get(laplacians + by))) : sum,
          get(first + change),
        );
        return storePair(
          get(to),
          stock * plane + stride + 1,
          plus(cell(base, stock), times(get(step), total)),
        );
      }),
      [from, base, to].map((address) => set(address, addInts(get(address), int(16)))),
    ];
    const body = [
      Array.from(parameters.values(), (input, i) => set(first + input, PAIRED.spread(load(i)))),
      diffusion.map((_, i) => set(coefficients + i, PAIRED.spread(load(parameters.size + i)))),
      set(first + system.time, PAIRED.spread(get(t))),
      set(step, PAIRED.spread(get(h))),
      set(four, PAIRED.spread(double(4))),
      compute(tape, [...fixed, ...varying.filter((i) => !onStocks(i))], first, PAIRED),
      set(end, addInts(get(from), int(8 * (size * stride - 2)))),
      repeat(turn, intsLess(get(from), get(end))),
    ];
    return {
      parameters: [I32, I32, I32, F64, F64],
      locals: [
        [1, I32],
        [first - step + tape.steps.length, V128],
      ],
      body,
    };
  }
}
