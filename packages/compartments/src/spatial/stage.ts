// Compiles one stage of the midpoint rule on a grid: reactions and the five-point Laplacian, for
// two cells at once.
import {
  addInts,
  type Code,
  compute,
  CONSTANT,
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
  TermCollector,
  type Terms,
  V128,
} from '@episweep/language';

/**
 * The pairs of cells in one turn of the loop. The last turn may write this far beyond the last row,
 * into the border.
 */
const PAIRS: number = 4;

export interface Layout {
  readonly size: number;
  /**
   * The distance in doubles from one row to the next (`stride`), and from one stock to the next
   * (`plane`).
   */
  readonly stride: number;
  readonly plane: number;
}

/**
 * A function of (from, base, to, t, h), where the first three are addresses of copies of the grid.
 * It sets `to` = `base` + h × the rates of change at `from` and the time t. `isBaseFrom` promises
 * that `base` is `from`, which saves a read. The memory starts with the system's parameters and
 * then its diffusion coefficients over dx², of which only the `active` are used.
 */
export function stageRoutine(
  system: System,
  { size, stride, plane }: Layout,
  active: readonly boolean[],
  isBaseFrom: boolean,
): Routine {
  const { stocks, changes, parameters, definition } = system;
  const calculation = system.calculation.copy();
  const collector = new TermCollector(calculation);
  const stepLength = calculation.input('parameter');
  const coefficients = definition.diffusion.map(() => calculation.input('parameter'));
  const neighbours = stocks.map(() => calculation.input('stock'));
  const updates = changes.map((change, stock) => {
    let terms = collector.termsOf(change);
    definition.diffusion.forEach(({ of, by }, i) => {
      const laplacian: Terms = new Map([
        [neighbours[by], calculation.number(1)],
        [stocks[by], calculation.number(-4)],
      ]);
      if (of === stock && active[i])
        terms = collector.sum(terms, collector.scaled(laplacian, 'multiply', coefficients[i]));
    });
    return [...collector.scaled(terms, 'multiply', stepLength)];
  });

  // The numbers of the locals: the five arguments, the present addresses in the three copies, the
  // end of the loop, and from `first` on the instructions.
  const [from, base, to, t, h, at, first] = [0, 1, 2, 3, 4, 5, 9];
  const [inFrom, inBase, inTo] = [at, at + 1, at + 2];
  const end = at + 3;
  const plus = (a: Code, b: Code): Code => PAIRED.raw('add', a, b);

  let mostHeld = 0;

  /**
   * Each stock has its own loop, because one loop for all would need more registers than there are.
   */
  const loops = updates.map((terms, updated) => {
    const needed = calculation.needed(terms.flat().filter((i) => i !== CONSTANT));
    const [fixed, varying] = [false, true].map((onStocks) =>
      needed.filter((i) => calculation.instructions[i].onStocks === onStocks),
    );
    // Reads from memory limit the speed. So each pair is read once in a turn and held in a local,
    // and a pair that overlaps two others is made from those.
    const localOfSlot = new Map<number, number>();
    const pairAt = (slot: number): Code => {
      const local = localOfSlot.get(slot);
      if (local !== undefined) return get(local);
      const [row, column] = [Math.floor((slot % plane) / stride), (slot % plane) % stride];
      const isBetween = row === 1 && column % 2 === 0 && column > 0 && column < 2 * PAIRS;
      const value = isBetween
        ? straddle(pairAt(slot - 1), pairAt(slot + 1))
        : loadPair(get(inFrom), slot);
      const newLocal = first + calculation.instructions.length + localOfSlot.size;
      localOfSlot.set(slot, newLocal);
      mostHeld = Math.max(mostHeld, localOfSlot.size);
      return [set(newLocal, value), get(newLocal)];
    };
    const pair = (shift: number): Code => {
      const slotOf = (stock: number): number => stock * plane + stride + 1 + shift;
      const cell = (stock: number, offset: number): Code => pairAt(slotOf(stock) + offset);
      const sumOfNeighbours = (stock: number): Code =>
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
          varying.includes(input) ? set(first + input, sumOfNeighbours(stock)) : [],
        ),
        compute(calculation, varying, first, PAIRED),
        storePair(
          get(inTo),
          slotOf(updated),
          parts.reduce(
            plus,
            isBaseFrom ? cell(updated, 0) : loadPair(get(inBase), slotOf(updated)),
          ),
        ),
      ];
    };
    const turn = [
      Array.from({ length: PAIRS }, (_, i) => pair(2 * i)),
      [inFrom, inBase, inTo].map((address) => set(address, addInts(get(address), int(16 * PAIRS)))),
    ];
    return [
      compute(calculation, fixed, first, PAIRED),
      [from, base, to].map((address, i) => set(at + i, get(address))),
      repeat(turn, intsLess(get(inFrom), get(end))),
    ];
  });
  const body = [
    [...parameters.values(), ...coefficients].map((input, slot) =>
      set(first + input, PAIRED.spread(load(slot))),
    ),
    set(first + system.time, PAIRED.spread(get(t))),
    set(first + stepLength, PAIRED.spread(get(h))),
    set(end, addInts(get(from), int(8 * (size * stride - 2)))),
    loops,
  ];
  return {
    parameters: [I32, I32, I32, F64, F64],
    locals: [
      [4, I32],
      [calculation.instructions.length + mostHeld, V128],
    ],
    body,
  };
}
