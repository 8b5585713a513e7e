import { memoryOf, type Values } from '@episweep/core';
import type { System } from '../language/system.js';
import { compute, link, SINGLE, splitNeeded } from './arithmetic.js';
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
 * After each `every` steps, unless that is 0, it adds a row to the log.
 */
export type March = (
  first: number,
  count: number,
  above: number,
  below: number,
  dt: number,
  floor: number,
  every: number,
) => void;

/** Rows that the log has room for. */
export const LOG_ROWS: number = 256;

const PARTS = [
  'parameters',
  'stocks',
  'variables',
  'rates',
  'changes',
  'extras',
  'peaks',
  'peakTimes',
  'lows',
  'log',
] as const;

/** Where each part of the memory starts, in doubles. */
type Slots = Record<(typeof PARTS)[number], number>;

/** RK4 looks this share of the time inside a step's ends, so a rate that jumps there counts on its own side. */
const INSIDE: number = 1e-14;

/** A system compiled to WebAssembly, and the memory that it works on. */
export class Equations {
  readonly stocks: Float64Array;
  readonly variables: Float64Array;
  readonly rates: Float64Array;
  readonly changes: Float64Array;
  readonly extras: Float64Array;
  /** For each stock so far: its highest value, the first time of that, and its lowest value below 0. */
  readonly peaks: Float64Array;
  readonly peakTimes: Float64Array;
  readonly lows: Float64Array;
  readonly parameters: Float64Array;
  /** The stocks and then the variables: as they are now, and as the last march logged them, row by row. */
  readonly row: Float64Array;
  readonly log: Float64Array;

  /** Fills `variables`, `rates` and `changes`, for `stocks` at a time. */
  readonly evaluate: (t: number) => void;
  readonly map: March;
  readonly rk4: March;
  private readonly start: () => void;

  constructor(readonly system: System) {
    const width = system.stocks.length + system.variables.length;
    const { parameters, variables, rates, extras } = system;
    const lengths: Partial<Slots> = {
      parameters: parameters.size,
      variables: variables.length,
      rates: rates.length,
      extras: extras.length,
      log: LOG_ROWS * width,
    };
    const lengthOf = (part: keyof Slots): number => lengths[part] ?? system.stocks.length;
    const slots = {} as Slots;
    const end = PARTS.reduce((slot, part) => (slots[part] = slot) + lengthOf(part), 0);
    const memory = memoryOf(8 * end);
    [
      this.parameters,
      this.stocks,
      this.variables,
      this.rates,
      this.changes,
      this.extras,
      this.peaks,
      this.peakTimes,
      this.lows,
      this.log,
    ] = PARTS.map((part) => new Float64Array(memory.buffer, 8 * slots[part], lengthOf(part)));
    this.row = new Float64Array(memory.buffer, 8 * slots.stocks, width);
    const routines = {
      start: starter(system, slots),
      evaluate: evaluator(system, slots),
      map: marcher(system, slots, false),
      rk4: marcher(system, slots, true),
    };
    ({
      start: this.start,
      evaluate: this.evaluate,
      map: this.map,
      rk4: this.rk4,
    } = link(system, routines, memory));
  }

  /** Takes a point's parameters, and sets the stocks and `extras` to their initial values. */
  reset(point: Values): void {
    let i = 0;
    for (const name of this.system.parameters.keys()) this.parameters[i++] = Number(point[name]);
    this.start();
    this.peaks.set(this.stocks);
    this.peakTimes.fill(0);
    for (i = 0; i < this.lows.length; i++) this.lows[i] = Math.min(0, this.stocks[i]);
  }
}

const loadAll = (steps: Iterable<number>, first: number, slot: number): Code =>
  Array.from(steps, (step, i) => set(first + step, load(slot + i)));
const storeAll = (steps: readonly number[], first: number, slot: number): Code =>
  steps.map((step, i) => store(slot + i, get(first + step)));

function starter({ tape, parameters, initial, extras }: System, slots: Slots): Routine {
  const body = [
    loadAll(parameters.values(), 0, slots.parameters),
    compute(tape, tape.needed([...initial, ...extras]), 0, SINGLE),
    storeAll(initial, 0, slots.stocks),
    storeAll(extras, 0, slots.extras),
  ];
  return { parameters: [], locals: [[tape.steps.length, F64]], body };
}

function evaluator(system: System, slots: Slots): Routine {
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
function marcher(system: System, slots: Slots, isRk4: boolean): Routine {
  const { tape, stocks, changes } = system;
  const [n, count, above, below, dt, floor, every, done, due, address, t, x] = Array(12).keys();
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
  const middle = plus(get(t), share(0.5));
  const step = isRk4
    ? [
        [stage(plus(get(t), times(end, double(INSIDE))), 0), gather(1 / 6, x)],
        [stage(middle, 0.5), gather(1 / 3, sums)],
        [stage(middle, 0.5), gather(1 / 3, sums)],
        [stage(times(end, double(1 - INSIDE)), 1), gather(1 / 6, sums)],
      ]
    : [stage(get(t), 0), gather(1, x)];

  const watch = each((i) => [
    set(x + i, get(sums + i)),
    when(SINGLE.raw('less', get(x + i), double(0)), [
      set(x + i, SINGLE.raw('max', get(x + i), get(floor))),
      store(slots.lows + i, SINGLE.raw('min', get(x + i), load(slots.lows + i))),
    ]),
    when(SINGLE.raw('less', load(slots.peaks + i), get(x + i)), [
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
    parameters: [F64, I32, F64, F64, F64, F64, I32],
    locals: [
      [3, I32],
      [first - t + tape.steps.length, F64],
    ],
    body,
  };
}
