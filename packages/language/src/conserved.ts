import type { System } from './system.js';

/** Whether no flow changes an instruction, because it is a constant or a total such as S + I + R. */
export function isConserved({ calculation, stocks, definition }: System, result: number): boolean {
  const { instructions } = calculation;
  const needed = calculation.needed([result]);
  return (
    !instructions[result].onTime &&
    definition.flows.every(({ from, to }) => {
      const changes = new Map([
        [stocks[from], -1],
        [stocks[to], 1],
      ]);
      for (const i of needed) {
        const { operation, args } = instructions[i];
        const [a, b, c] = args.map((arg) => changes.get(arg) ?? 0);
        if (operation === 'add') changes.set(i, a + b);
        else if (operation === 'subtract') changes.set(i, a - b);
        else if ([a, b, c].some((change) => (change ?? 0) !== 0)) changes.set(i, NaN);
      }
      return (changes.get(result) ?? 0) === 0;
    })
  );
}
