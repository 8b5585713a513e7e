import type { KeptShape } from '@episweep/model';
import type { System } from './system.js';

/**
 * What can be kept of one random run of a definition. Its outcomes are the final value of each of the `names`, then
 * each one's peak, and then the time of each peak. Its course has the `recorded` columns.
 */
export function keptShapeOf(
  { definition }: System,
  names: readonly string[],
  recorded: readonly string[],
  rows: number,
): KeptShape {
  const stocks = [...definition.stocks.keys()];
  const perName = (prefix: string, describe: (name: string) => string): [string, string][] =>
    names.map((name) => [`${prefix}_${name}`, describe(name)]);
  return {
    outcomes: Object.fromEntries([
      ...perName('final', (name) => `${name} at the end`),
      ...perName('peak', (name) => `Highest value of ${name}`),
      ...perName('peak_time', (name) => `Time at which ${name} first reaches its peak`),
    ]),
    course: { rows, columns: Object.fromEntries(recorded.map((name) => [name, name])) },
    areIndependent: true,
    headline: `final_${stocks.at(-1)}`,
    unnoted: [
      ...names.map((name) => `peak_time_${name}`),
      ...names.slice(stocks.length).flatMap((name) => [`final_${name}`, `peak_${name}`]),
    ],
  };
}
