// The start of `contagion`: each stock but the first gets its individuals on nodes chosen uniformly.
import { EpisweepError } from '@episweep/model';
import { FIRST, type Population } from '../engine/population.js';
import type { Rates } from '../rules/rates.js';

/** The number of individuals in each stock. That of the first is given as 0, since it takes what is left. */
export function seedCounts({ initial }: Rates, nodes: number): number[] {
  return initial.map((value, stock) =>
    stock === 0 ? 0 : Math.round(value < 1 ? value * nodes : value),
  );
}

/** Says why the stocks cannot start as the definition has them. `nodes` is undefined if it is not known yet. */
export function startFault(rates: Rates, nodes: number | undefined): string | undefined {
  const { initial, rules } = rates;
  const counts = seedCounts(rates, nodes ?? Infinity);
  for (let stock = 1; stock < initial.length; stock++) {
    const start = `${rules.names[stock]} starts at ${initial[stock]}`;
    if (!(initial[stock] >= 0 && initial[stock] < Infinity))
      return `${start}, but must be a number of individuals, or a share of the nodes if below 1`;
    if (initial[stock] > 0 && counts[stock] === 0)
      return `${start}, which as a share of ${nodes} nodes is nobody. From 1 up, it is a number of individuals.`;
  }
  const total = counts.reduce((sum, count) => sum + count, 0);
  if (nodes === undefined || total <= nodes) return undefined;
  return `the stocks after ${rules.names[0]} start with ${total} individuals, but there are only ${nodes} nodes. The first stock takes the nodes that are left, so it should be the susceptible.`;
}

/** The same as `seedCounts`, once the nodes are known and the start has been checked against them. */
export function checkedSeedCounts(rates: Rates, nodes: number): number[] {
  const fault = startFault(rates, nodes);
  if (fault) throw new EpisweepError('input', fault);
  return seedCounts(rates, nodes);
}

export function scatterSeeds(
  population: Population,
  counts: readonly number[],
  dilution: number,
): void {
  for (let stock = 1; stock < counts.length; stock++)
    population.scatter(FIRST + stock, counts[stock]);
  population.dilute(dilution);
}
