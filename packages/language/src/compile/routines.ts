// The WebAssembly functions that start, evaluate and step one system.
import { RK4_STAGES } from '@episweep/stats';
import type { System } from '../system.js';
import { compute, SINGLE, splitNeeded } from './arithmetic.js';
import {
  addInts,
  type Code,
  double,
  F64,
  get,
  I32,
  int,
  intsEqual,
  intsLess,
  load,
  repeat,
  type Routine,
  set,
  store,
  when,
} from './wasm.js';

/**
 * `count` steps of length `dt`, of which step n starts at the time n·above/below. Stocks stay above `floor`.
 * After each `every` steps, unless that is 0, it adds a row to the log. RK4 looks at the rates a little more
 * than `margin` inside a step's ends, so that a rate that jumps there counts on its own side.
 */
export type March = (
  first: number,
  count: number,
  above: number,
  below: number,
  dt: number,
  floor: number,
  every: number,
  margin: number,
) => void;

/** Below this, doubles lose their digits, and a stock has underflowed. */
export const SMALLEST_STOCK: number = 1e-307;

export const PARTS = [
  'parameters',
  'stocks',
  'variables',
  'rates',
  'changes',
  'extras',
  'peaks',
  'peakTimes',
  'lows',
  'underflow',
  'log',
] as const;

/** Where each part of the memory starts, in doubles. */
export type Slots = Record<(typeof PARTS)[number], number>;

/** The part `underflow` holds 1 once a stock has underflowed, and the value that a march gives such a stock. */
export const [HAS_UNDERFLOWED, REPLACEMENT] = [0, 1];

/** RK4's margin grows by this share of the time, to stay clear of the rounding in tests on t. */
const INSIDE: number = 1e-12;

const loadAll = (steps: Iterable<number>, first: number, slot: number): Code =>
  Array.from(steps, (step, i) => set(first + step, load(slot + i)));
const storeAll = (steps: readonly number[], first: number, slot: number): Code =>
  steps.map((step, i) => store(slot + i, get(first + step)));

export function starter({ tape, parameters, initial, extras }: System, slots: Slots): Routine {
  const body = [
    loadAll(parameters.values(), 0, slots.parameters),
    compute(tape, tape.needed([...initial, ...extras]), 0, SINGLE),
    storeAll(initial, 0, slots.stocks),
    storeAll(extras, 0, slots.extras),
  ];
  return { parameters: [], locals: [[tape.steps.length, F64]], body };
}

export function evaluator(system: System, slots: Slots): Routine {
  const { tape, variables, rates, changes } = system;
  const body = [
    set(1 + system.time, get(0)),
    loadAll(system.parameters.values(), 1, slots.parameters),
    loadAll(system.stocks, 1, slots.stocks),
    compute(tape, tape.needed([...variables, ...rates, ...changes]), 1, SINGLE),
    (['variables', 'rates', 'changes'] as const).map((part) =>
      storeAll(system[part], 1, slots[part]),
    ),
  ];
  return { parameters: [F64], locals: [[tape.steps.length, F64]], body };
}

/** The whole loop in one function, so that the stocks stay in registers. */
export function marcher(system: System, slots: Slots, isRk4: boolean): Routine {
  const { tape, stocks, changes } = system;
  const [n, count, above, below, dt, floor, every, margin, done, due, address, t, x] =
    Array(13).keys();
  const sums = x + stocks.length;
  const first = sums + stocks.length;
  const [fixed, varying] = splitNeeded(tape, changes);
  const plus = (a: Code, b: Code): Code => SINGLE.raw('add', a, b);
  const times = (a: Code, b: Code): Code => SINGLE.raw('multiply', a, b);
  const each = (code: (i: number, change: Code) => Code): Code =>
    stocks.map((_, i) => code(i, get(first + changes[i])));
  const share = (part: number): Code => times(get(dt), double(part));
  const end = plus(get(t), get(dt));

  /** The changes at a time, with the stocks moved on along the last changes for `part` of a step. */
  const stage = (time: Code, part: number): Code => [
    set(first + system.time, time),
    // All are read before any is written, because a change may be another stock itself.
    each((i, change) => (part ? plus(get(x + i), times(share(part), change)) : get(x + i))),
    stocks.toReversed().map((stock) => set(first + stock, [])),
    compute(tape, varying, first, SINGLE),
  ];
  const gather = (part: number, from: number): Code =>
    each((i, change) => set(sums + i, plus(get(from + i), times(share(part), change))));
  const inside = SINGLE.raw('min', share(0.5), plus(get(margin), times(end, double(INSIDE))));
  const timeAt = (reach: number): Code =>
    reach === 1
      ? SINGLE.raw('subtract', end, inside)
      : plus(get(t), reach === 0 ? inside : share(reach));
  const step = isRk4
    ? RK4_STAGES.map(({ reach, divisor }, i) => [
        stage(timeAt(reach), reach),
        gather(1 / divisor, i === 0 ? x : sums),
      ])
    : [stage(get(t), 0), gather(1, x)];

  const less = (a: Code, b: Code): Code => SINGLE.raw('less', a, b);
  const sizeOf = (local: number): Code => SINGLE.raw('abs', get(local));
  const nearZero = (i: number): Code => [
    when(less(sizeOf(sums + i), double(SMALLEST_STOCK)), [
      when(less(double(0), sizeOf(x + i)), store(slots.underflow + HAS_UNDERFLOWED, double(1))),
      set(sums + i, load(slots.underflow + REPLACEMENT)),
    ]),
    set(sums + i, SINGLE.raw('max', get(sums + i), get(floor))),
    store(slots.lows + i, SINGLE.raw('min', get(sums + i), load(slots.lows + i))),
  ];
  const watch = each((i) => [
    when(
      less(get(sums + i), double(SMALLEST_STOCK)),
      when(less(double(0), sizeOf(sums + i)), nearZero(i)),
    ),
    set(x + i, get(sums + i)),
    when(less(load(slots.peaks + i), get(x + i)), [
      store(slots.peaks + i, get(x + i)),
      store(slots.peakTimes + i, end),
    ]),
  ]);
  const now = SINGLE.raw('divide', times(get(n), get(above)), get(below));
  const log = [
    set(first + system.time, now),
    stocks.map((stock, i) => set(first + stock, get(x + i))),
    compute(tape, tape.needed(system.variables), first, SINGLE),
    [...stocks, ...system.variables].map((value, i) =>
      store(slots.log + i, get(first + value), get(address)),
    ),
    set(address, addInts(get(address), int(8 * (stocks.length + system.variables.length)))),
    set(due, addInts(get(due), get(every))),
  ];
  const body = [
    set(due, get(every)),
    loadAll(system.parameters.values(), first, slots.parameters),
    compute(tape, fixed, first, SINGLE),
    each((i) => set(x + i, load(slots.stocks + i))),
    repeat(
      [
        set(t, now),
        step,
        watch,
        set(n, plus(get(n), double(1))),
        set(done, addInts(get(done), int(1))),
        when(intsEqual(get(done), get(due)), log),
      ],
      intsLess(get(done), get(count)),
    ),
    each((i) => store(slots.stocks + i, get(x + i))),
  ];
  return {
    parameters: [F64, I32, F64, F64, F64, F64, I32, F64],
    locals: [
      [3, I32],
      [first - t + tape.steps.length, F64],
    ],
    body,
  };
}
