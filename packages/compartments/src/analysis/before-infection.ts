// Finds the population as it was before any infection, from which the disease-free state starts. A
// stock is a compartment, such as S or I, and a flow moves individuals between stocks.
import type { CompiledSystem, Flow } from '@episweep/language';

/** For each stock, its rate of infection where every stock holds one individual. */
export function infectionRisksOf(equations: CompiledSystem): number[] {
  const { stocks, rates, system } = equations;
  const risks = new Array<number>(stocks.length).fill(0);
  stocks.fill(1);
  equations.evaluate(0);
  system.definition.flows.forEach(({ from, infection }, flow) => {
    if (infection && from >= 0) risks[from] += rates[flow] || 0;
  });
  return risks;
}

/** The starts, and all stocks that `next` leads to from them in any number of moves. */
export function reachable(
  starts: readonly number[],
  next: (stock: number) => number[],
): Set<number> {
  const found = new Set(starts);
  for (const stock of found) for (const other of next(stock)) found.add(other);
  return found;
}

/**
 * Returns all who have ever been infected, or only those in the stocks `only`, to the susceptible
 * stock in which they were infected. If several susceptible stocks lead to a stock, its members are
 * shared among them by their sizes. `risks` are from `infectionRisksOf`.
 */
export function returnToSusceptible(
  start: readonly number[],
  flows: readonly Flow[],
  susceptible: readonly number[],
  risks: readonly number[],
  only?: readonly number[],
): number[] {
  const onward = (stock: number): number[] =>
    flows.flatMap(({ from, to, infection }) =>
      from === stock && to >= 0 && !infection ? [to] : [],
    );
  // For each susceptible stock, the stocks that its members can reach once they are infected.
  const reachedAfterInfection = new Map(
    susceptible.map((source) => {
      const entries = flows.flatMap(({ from, to, infection }) =>
        infection && from === source ? [to] : [],
      );
      return [
        source,
        reachable(entries, (stock) => (susceptible.includes(stock) ? [] : onward(stock))),
      ];
    }),
  );
  const follows = (stock: number, source: number): boolean =>
    reachedAfterInfection.get(source)?.has(stock) ?? false;
  // A stock of recovered who can be infected again is susceptible too, but nobody is returned to
  // it, unless it also flows elsewhere. Its risk is no higher than that of the never infected (the
  // naive), which tells it from the unvaccinated beside a vaccinated group.
  const isNaive = (stock: number): boolean => !susceptible.some((source) => follows(stock, source));
  const isRecovered = (stock: number): boolean =>
    onward(stock).length === 0 &&
    susceptible.some(
      (source) => isNaive(source) && follows(stock, source) && risks[stock] <= risks[source],
    );
  const returnStocks = susceptible.filter((stock) => !isRecovered(stock));

  const state = [...start];
  start.forEach((count, stock) => {
    if (only && !only.includes(stock)) return;
    const ownReturnStocks = returnStocks.includes(stock)
      ? []
      : returnStocks.filter((home) => follows(stock, home));
    const total = ownReturnStocks.reduce((sum, home) => sum + start[home], 0);
    for (const home of ownReturnStocks)
      state[home] += count * (total > 0 ? start[home] / total : 1 / ownReturnStocks.length);
    if (ownReturnStocks.length > 0) state[stock] = 0;
  });
  return state;
}
