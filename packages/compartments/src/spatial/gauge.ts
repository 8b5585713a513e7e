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

/** The largest values in one stock: of the gap to Euler's step, of that step, and of the stock itself. */
export type Gauge = Readonly<Record<'error' | 'move' | 'size', number>>;

/** The doubles that the routine writes: a pair for each member of a `Gauge`. */
export const READINGS: number = 6;

/** A maximum that is one instruction, because it passes over a NaN. */
const PSEUDO_MAX: number = 0xf7;

/** Gauges the step from `state` over `middle` to `next`. The error is NaN if a cell is not finite. */
export function gaugeRoutine(stride: number): Routine {
  const [state, middle, next, readings, end] = [0, 1, 2, 3, 4];
  const [error, move, size, poison, euler, gap] = [5, 6, 7, 8, 9, 10];
  const pairOf = (address: number): Code => loadPair(get(address), 0);
  const minus = (a: Code, b: Code): Code => PAIRED.raw('subtract', a, b);
  const plus = (a: Code, b: Code): Code => PAIRED.raw('add', a, b);
  const raise = (local: number, value: Code): Code =>
    set(local, [get(local), PAIRED.raw('abs', value), simd(PSEUDO_MAX)]);
  const turn = [
    set(euler, minus(pairOf(middle), pairOf(state))),
    set(euler, plus(get(euler), get(euler))),
    set(gap, minus(minus(pairOf(next), pairOf(state)), get(euler))),
    set(poison, plus(get(poison), minus(get(gap), get(gap)))),
    raise(error, get(gap)),
    raise(move, get(euler)),
    raise(size, pairOf(next)),
    [state, middle, next].map((address) => set(address, addInts(get(address), int(16)))),
  ];
  return {
    parameters: [I32, I32, I32, I32],
    locals: [
      [1, I32],
      [6, V128],
    ],
    body: [
      // A cell left over is a corner of the border, which repeats another.
      set(end, addInts(get(state), int(16 * Math.floor((stride * stride) / 2)))),
      repeat(turn, intsLess(get(state), get(end))),
      [plus(get(error), get(poison)), get(move), get(size)].map((pair, i) =>
        storePair(get(readings), 2 * i, pair),
      ),
    ],
  };
}
