// Compiles the estimate of a midpoint step's error on a grid, which is its difference from Euler's
// step.
import {
  addInts,
  type Code,
  get,
  I32,
  int,
  intsLess,
  loadPair,
  PAIRED,
  repeat,
  type Routine,
  set,
  simd,
  storePair,
  V128,
} from '@episweep/language';

/**
 * Maxima over the cells of one stock: of the difference from Euler's step (`error`), of Euler's
 * step (`move`), and of the stock itself (`size`).
 */
export type StepError = Readonly<Record<'error' | 'move' | 'size', number>>;

/** The doubles that the routine writes: a pair for each member of a `StepError`. */
export const READINGS: number = 6;

/** The opcode of a maximum that ignores NaN, and so is a single machine instruction. */
const PSEUDO_MAX: number = 0xf7;

/**
 * A function of four addresses. It measures the step from `state` by way of `middle` to `next`, and
 * writes to `readings`. The error is NaN if a cell is not finite: x − x is then NaN, and is added
 * to the error.
 */
export function stepErrorRoutine(stride: number): Routine {
  const [state, middle, next, readings, end] = [0, 1, 2, 3, 4];
  const [error, move, size, nanIfNotFinite, euler, gap] = [5, 6, 7, 8, 9, 10];
  const pairOf = (address: number): Code => loadPair(get(address), 0);
  const minus = (a: Code, b: Code): Code => PAIRED.raw('subtract', a, b);
  const plus = (a: Code, b: Code): Code => PAIRED.raw('add', a, b);
  const keepLargest = (local: number, value: Code): Code =>
    set(local, [get(local), PAIRED.raw('abs', value), simd(PSEUDO_MAX)]);
  const turn = [
    set(euler, minus(pairOf(middle), pairOf(state))),
    set(euler, plus(get(euler), get(euler))),
    set(gap, minus(minus(pairOf(next), pairOf(state)), get(euler))),
    set(nanIfNotFinite, plus(get(nanIfNotFinite), minus(get(gap), get(gap)))),
    keepLargest(error, get(gap)),
    keepLargest(move, get(euler)),
    keepLargest(size, pairOf(next)),
    [state, middle, next].map((address) => set(address, addInts(get(address), int(16)))),
  ];
  return {
    parameters: [I32, I32, I32, I32],
    locals: [
      [1, I32],
      [6, V128],
    ],
    body: [
      // With an odd number of cells, the last is left out. It is a corner of the border, and
      // repeats another cell.
      set(end, addInts(get(state), int(16 * Math.floor((stride * stride) / 2)))),
      repeat(turn, intsLess(get(state), get(end))),
      [plus(get(error), get(nanIfNotFinite)), get(move), get(size)].map((pair, i) =>
        storePair(get(readings), 2 * i, pair),
      ),
    ],
  };
}
