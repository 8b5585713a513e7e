import type { KeptShape } from '@episweep/model';

/**
 * What can be kept of one random run of a definition. Its outcomes are each stock's final value, then
 * each one's peak, and then the time of each peak. Its course has the `recorded` columns.
 */
export function keptShapeOfStocks(
  stocks: readonly string[],
  recorded: readonly string[],
  rows: number,
): KeptShape {
  const perStock = (prefix: string, describe: (name: string) => string): [string, string][] =>
    stocks.map((name) => [`${prefix}_${name}`, describe(name)]);
  return {
    outcomes: Object.fromEntries([
      ...perStock('final', (name) => `${name} at the end`),
      ...perStock('peak', (name) => `Highest value of ${name}`),
      ...perStock('peak_time', (name) => `Time at which ${name} first reaches its peak`),
    ]),
    course: { rows, columns: Object.fromEntries(recorded.map((name) => [name, name])) },
    areIndependent: true,
    headline: `final_${stocks.at(-1)}`,
    unnoted: stocks.map((name) => `peak_time_${name}`),
  };
}
