// Compiles the loop that takes fixed steps of a system, by Euler's rule (the solver `map`) or by
// RK4.
import {
  addInts,
  type Code,
  compute,
  double,
  F64,
  get,
  I32,
  int,
  intsEqual,
  intsLess,
  load,
  loadAll,
  repeat,
  type Routine,
  set,
  SINGLE,
  type Slots,
  splitNeeded,
  store,
  type System,
  when,
} from '@episweep/language';
import { RK4_STAGES } from '@episweep/stats';

/**
 * Takes `count` steps of length `dt`, starting with step number `first`. Step n starts at the time
 * n·numerator/denominator. A stock that falls below `floor` is raised to it. After each `every`
 * steps, unless that is 0, the loop adds a row to the log. RK4 evaluates the rates a little more
 * than `margin` inside a step's ends, so that a jump at an end affects only the steps on its own
 * side.
 */
export type StepLoop = (
  first: number,
  count: number,
  numerator: number,
  denominator: number,
  dt: number,
  floor: number,
  every: number,
  margin: number,
) => void;

/** Below this, doubles lose their digits, and a stock has underflowed. */
export const SMALLEST_STOCK: number = 1e-307;

/**
 * An event is located a little past its threshold, and a constant total drifts by rounding. Peaks that differ
 * by less than this share are one level, which was first reached at the earliest of them.
 */
export const SAME_PEAK: number = 1e-10;

/** Where each array that the loop uses starts in the memory, counted in doubles. */
export type LoopSlots = Slots &
  Readonly<
    Record<
      | 'peaks'
      | 'peakTimes'
      | 'lows'
      | 'variablePeaks'
      | 'variablePeakTimes'
      | 'variableLevels'
      | 'underflow'
      | 'log',
      number
    >
  >;

/**
 * The two entries of the array `underflow`: 1 once a stock has underflowed, and the value that the
 * loop gives such a stock.
 */
export const [HAS_UNDERFLOWED, REPLACEMENT] = [0, 1];

/** RK4's margin grows by this share of the time, to stay clear of the rounding in tests on t. */
const MARGIN_PER_TIME: number = 1e-12;

/** The whole loop is one function, so that the stocks stay in registers. */
export function stepLoopRoutine(system: System, slots: LoopSlots, isRk4: boolean): Routine {
  const { calculation, stocks, changes } = system;
  // The numbers of the locals. The first eight are the arguments of `StepLoop`. Then come the steps
  // done, the step at which the next row is due, that row's address, and the time. From x on are
  // the stocks, from `sums` on their values after the step, and from `first` on the instructions.
  const [n, count, numerator, denominator, dt, floor, every, margin, done, due, address, t, x] =
    Array(13).keys();
  const sums = x + stocks.length;
  const first = sums + stocks.length;
  const [fixed] = splitNeeded(calculation, [...changes, ...system.variables]);
  const [, varying] = splitNeeded(calculation, changes);
  const [, varyingInVariables] = splitNeeded(calculation, system.variables);
  const plus = (a: Code, b: Code): Code => SINGLE.raw('add', a, b);
  const times = (a: Code, b: Code): Code => SINGLE.raw('multiply', a, b);
  const forEachStock = (code: (i: number, change: Code) => Code): Code =>
    stocks.map((_, i) => code(i, get(first + changes[i])));
  const partOfStep = (part: number): Code => times(get(dt), double(part));
  const end = plus(get(t), get(dt));

  /**
   * Computes the changes at a time, with the stocks moved along the previous changes for `part` of
   * a step.
   */
  const stage = (time: Code, part: number): Code => [
    set(first + system.time, time),
    // All new values are computed before any is stored, because a stock's change may be the local
    // of another stock.
    forEachStock((i, change) =>
      part ? plus(get(x + i), times(partOfStep(part), change)) : get(x + i),
    ),
    stocks.toReversed().map((stock) => set(first + stock, [])),
    compute(calculation, varying, first, SINGLE),
  ];
  /** Sets the sums to the locals at `from`, plus the changes over `part` of a step. */
  const accumulate = (part: number, from: number): Code =>
    forEachStock((i, change) =>
      set(sums + i, plus(get(from + i), times(partOfStep(part), change))),
    );
  const inside = SINGLE.raw(
    'min',
    partOfStep(0.5),
    plus(get(margin), times(end, double(MARGIN_PER_TIME))),
  );
  const timeAt = (reach: number): Code =>
    reach === 1
      ? SINGLE.raw('subtract', end, inside)
      : plus(get(t), reach === 0 ? inside : partOfStep(reach));
  const step = isRk4
    ? RK4_STAGES.map(({ reach, divisor }, i) => [
        stage(timeAt(reach), reach),
        accumulate(1 / divisor, i === 0 ? x : sums),
      ])
    : [stage(get(t), 0), accumulate(1, x)];

  const less = (a: Code, b: Code): Code => SINGLE.raw('less', a, b);
  const magnitudeOf = (local: number): Code => SINGLE.raw('abs', get(local));
  const handleSmall = (i: number): Code => [
    when(less(magnitudeOf(sums + i), double(SMALLEST_STOCK)), [
      when(
        less(double(0), magnitudeOf(x + i)),
        store(slots.underflow + HAS_UNDERFLOWED, double(1)),
      ),
      set(sums + i, load(slots.underflow + REPLACEMENT)),
    ]),
    set(sums + i, SINGLE.raw('max', get(sums + i), get(floor))),
    store(slots.lows + i, SINGLE.raw('min', get(sums + i), load(slots.lows + i))),
  ];
  /** Accepts the sums as the new stocks, and keeps track of underflow, lows and peaks. */
  const acceptStep = forEachStock((i) => [
    when(
      less(get(sums + i), double(SMALLEST_STOCK)),
      when(less(double(0), magnitudeOf(sums + i)), handleSmall(i)),
    ),
    set(x + i, get(sums + i)),
    when(less(load(slots.peaks + i), get(x + i)), [
      store(slots.peaks + i, get(x + i)),
      store(slots.peakTimes + i, end),
    ]),
  ]);
  /** As `Equations.noteVariable`, for the state after the step. */
  const noteVariables = [
    set(first + system.time, end),
    stocks.map((stock, i) => set(first + stock, get(x + i))),
    compute(calculation, varyingInVariables, first, SINGLE),
    system.variables.map((variable, i) => {
      const value = get(first + variable);
      const rise = SINGLE.raw('subtract', value, load(slots.variableLevels + i));
      return when(less(load(slots.variablePeaks + i), value), [
        store(slots.variablePeaks + i, value),
        when(SINGLE.raw('atMost', times(double(SAME_PEAK), magnitudeOf(first + variable)), rise), [
          store(slots.variableLevels + i, value),
          store(slots.variablePeakTimes + i, end),
        ]),
      ]);
    }),
  ];
  const now = SINGLE.raw('divide', times(get(n), get(numerator)), get(denominator));
  const log = [
    set(first + system.time, now),
    stocks.map((stock, i) => set(first + stock, get(x + i))),
    compute(calculation, calculation.needed(system.variables), first, SINGLE),
    [...stocks, ...system.variables].map((value, i) =>
      store(slots.log + i, get(first + value), get(address)),
    ),
    set(address, addInts(get(address), int(8 * (stocks.length + system.variables.length)))),
    set(due, addInts(get(due), get(every))),
  ];
  const body = [
    set(due, get(every)),
    loadAll(system.parameters.values(), first, slots.parameters),
    compute(calculation, fixed, first, SINGLE),
    forEachStock((i) => set(x + i, load(slots.stocks + i))),
    repeat(
      [
        set(t, now),
        step,
        acceptStep,
        noteVariables,
        set(n, plus(get(n), double(1))),
        set(done, addInts(get(done), int(1))),
        when(intsEqual(get(done), get(due)), log),
      ],
      intsLess(get(done), get(count)),
    ),
    forEachStock((i) => store(slots.stocks + i, get(x + i))),
  ];
  return {
    parameters: [F64, I32, F64, F64, F64, F64, I32, F64],
    locals: [
      [3, I32],
      [first - t + calculation.instructions.length, F64],
    ],
    body,
  };
}
