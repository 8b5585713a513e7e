import {
  addInts,
  type Code,
  compute,
  F64,
  get,
  I32,
  int,
  intsLess,
  load,
  loadPair,
  PAIRED,
  repeat,
  type Routine,
  set,
  storePair,
  straddle,
  type System,
  V128,
} from '@episweep/language';
import { CONSTANT, TermCollector, type Terms } from './terms.js';

/** Pairs of cells in a turn of the loop. The last turn may write this far beyond the last row, into the border. */
const PAIRS: number = 4;

export interface Layout {
  readonly size: number;
  /** Doubles from one row to the next, and from one stock to the next. */
  readonly stride: number;
  readonly plane: number;
}

/**
 * `to` = `base` + h × the changes at `from`, in loops over all rows at once. The memory starts with the system's
 * parameters and then its diffusion coefficients over dx², of which only the `active` are used.
 */
export function sweepRoutine(
  system: System,
  { size, stride, plane }: Layout,
  active: readonly boolean[],
  isBaseFrom: boolean,
): Routine {
  const { stocks, changes, parameters, definition } = system;
  const tape = system.tape.copy();
  const collector = new TermCollector(tape);
  const step = tape.input('parameter');
  const coefficients = definition.diffusion.map(() => tape.input('parameter'));
  const neighbours = stocks.map(() => tape.input('stock'));
  const updates = changes.map((change, stock) => {
    let terms = collector.termsOf(change);
    definition.diffusion.forEach(({ of, by }, i) => {
      const laplacian: Terms = new Map([
        [neighbours[by], tape.number(1)],
        [stocks[by], tape.number(-4)],
      ]);
      if (of === stock && active[i])
        terms = collector.sum(terms, collector.scaled(laplacian, 'multiply', coefficients[i]));
    });
    return [...collector.scaled(terms, 'multiply', step)];
  });

  const [from, base, to, t, h, at, first] = [0, 1, 2, 3, 4, 5, 9];
  const [reading, keeping, writing] = [at, at + 1, at + 2];
  const end = at + 3;
  const plus = (a: Code, b: Code): Code => PAIRED.raw('add', a, b);

  let mostHeld = 0;

  /** A loop for each stock, because one for all would need more registers than there are. */
  const loops = updates.map((terms, updated) => {
    const needed = tape.needed(terms.flat().filter((i) => i !== CONSTANT));
    const [fixed, varying] = [false, true].map((onStocks) =>
      needed.filter((i) => tape.steps[i].onStocks === onStocks),
    );
    // Reads set the pace, so each pair is read once a turn, and one that straddles two others is made from them.
    const held = new Map<number, number>();
    const pairAt = (slot: number): Code => {
      const local = held.get(slot);
      if (local !== undefined) return get(local);
      const [row, column] = [Math.floor((slot % plane) / stride), (slot % plane) % stride];
      const isBetween = row === 1 && column % 2 === 0 && column > 0 && column < 2 * PAIRS;
      const value = isBetween
        ? straddle(pairAt(slot - 1), pairAt(slot + 1))
        : loadPair(get(reading), slot);
      const fresh = first + tape.steps.length + held.size;
      held.set(slot, fresh);
      mostHeld = Math.max(mostHeld, held.size);
      return [set(fresh, value), get(fresh)];
    };
    const pair = (shift: number): Code => {
      const slotOf = (stock: number): number => stock * plane + stride + 1 + shift;
      const cell = (stock: number, offset: number): Code => pairAt(slotOf(stock) + offset);
      const around = (stock: number): Code =>
        plus(
          plus(cell(stock, -1), cell(stock, 1)),
          plus(cell(stock, -stride), cell(stock, stride)),
        );
      const parts = terms.map(([term, factor]) =>
        term === CONSTANT
          ? get(first + factor)
          : PAIRED.raw('multiply', get(first + factor), get(first + term)),
      );
      return [
        stocks.map((input, stock) =>
          varying.includes(input) ? set(first + input, cell(stock, 0)) : [],
        ),
        neighbours.map((input, stock) =>
          varying.includes(input) ? set(first + input, around(stock)) : [],
        ),
        compute(tape, varying, first, PAIRED),
        storePair(
          get(writing),
          slotOf(updated),
          parts.reduce(
            plus,
            isBaseFrom ? cell(updated, 0) : loadPair(get(keeping), slotOf(updated)),
          ),
        ),
      ];
    };
    const turn = [
      Array.from({ length: PAIRS }, (_, i) => pair(2 * i)),
      [reading, keeping, writing].map((address) =>
        set(address, addInts(get(address), int(16 * PAIRS))),
      ),
    ];
    return [
      compute(tape, fixed, first, PAIRED),
      [from, base, to].map((address, i) => set(at + i, get(address))),
      repeat(turn, intsLess(get(reading), get(end))),
    ];
  });
  const body = [
    [...parameters.values(), ...coefficients].map((input, slot) =>
      set(first + input, PAIRED.spread(load(slot))),
    ),
    set(first + system.time, PAIRED.spread(get(t))),
    set(first + step, PAIRED.spread(get(h))),
    set(end, addInts(get(from), int(8 * (size * stride - 2)))),
    loops,
  ];
  return {
    parameters: [I32, I32, I32, F64, F64],
    locals: [
      [4, I32],
      [tape.steps.length + mostHeld, V128],
    ],
    body,
  };
}
