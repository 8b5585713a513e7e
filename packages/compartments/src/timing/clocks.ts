import { Calculation, type System, withCalculation } from '@episweep/language';

/**
 * A clock is a stock that changes at a constant rate. This returns the system whose expressions read
 * start + rate·t in place of each clock, so that the jumps and pulses that a clock sets off are found like
 * those in t. That is exact only for solvers without noise, and without `clamp`. A system without a clock
 * is returned as it is.
 */
export function withClocksAsTime(system: System): System {
  const { instructions } = system.calculation;
  const clocks = [...system.stocks.keys()].filter((stock) => isClock(system, stock));
  if (clocks.length === 0) return system;

  const calculation = new Calculation();
  const moved: number[] = [];
  const copy = (i: number): void => {
    const { operation, args, value, onTime } = instructions[i];
    if (operation === 'input') moved[i] = calculation.input(onTime ? 'time' : 'parameter');
    else if (operation === 'number') moved[i] = calculation.number(value);
    else moved[i] = calculation.apply(operation, ...args.map((arg) => moved[arg]));
  };
  // A clock's start and rate depend on no stock, so these are copied before any use of the clock.
  for (const i of instructions.keys()) if (!instructions[i].onStocks) copy(i);
  const stocks = system.stocks.map(
    (instruction) => (moved[instruction] = calculation.input('stock')),
  );
  for (const clock of clocks) {
    const elapsed = calculation.apply('multiply', moved[system.changes[clock]], moved[system.time]);
    moved[system.stocks[clock]] = calculation.apply('add', moved[system.initial[clock]], elapsed);
  }
  for (const i of instructions.keys())
    if (instructions[i].onStocks && instructions[i].operation !== 'input') copy(i);
  const counters = system.counters.map((isCounter, stock) => isCounter || clocks.includes(stock));
  return { ...withCalculation(system, calculation, moved), stocks, counters };
}

/** Whether a rate or a test reads the stock, and the stock changes at a constant rate, alike in all cells of a grid. */
function isClock({ calculation, changes, counters, definition }: System, stock: number): boolean {
  const { onTime, onStocks } = calculation.instructions[changes[stock]];
  const flows = definition.flows.filter(({ from, to }) => from === stock || to === stock);
  const isSet = definition.events.some(({ set }) => set.has(stock));
  const mayDifferByCell =
    definition.seeded.has(stock) ||
    definition.diffusion.some(({ of }) => of === stock) ||
    flows.some(({ infection }) => infection);
  return flows.length > 0 && !onTime && !onStocks && !counters[stock] && !isSet && !mayDifferByCell;
}
