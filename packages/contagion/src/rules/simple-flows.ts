// Recognises the commonest kind of definition on a lattice, for which spreading has engines of its own:
// the first stock is left at constant rates that are linear in the other stocks, and no other flow needs a neighbour.
import { OWN } from './forms.js';
import type { Rates } from './rates.js';

/** A flow's destination, and the sum of its rate and those of the flows before it. */
export interface Exit {
  readonly to: number;
  readonly upTo: number;
}

export interface SimpleFlows {
  /** By stock: the flows of an individual in the first stock whose neighbours are all in that one. */
  readonly caused: readonly (readonly Exit[])[];
  /** By stock: the flows that leave it. */
  readonly own: readonly (readonly Exit[])[];
}

export const totalOf = (exits: readonly Exit[]): number => exits.at(-1)?.upTo ?? 0;

/** Undefined for any other definition. Every site has this `degree`. */
export function simpleFlowsOf(rates: Rates, degree: number): SimpleFlows | undefined {
  if (rates.delays.length > 0) return undefined;
  const [caused, own] = [0, 1].map(() =>
    Array.from({ length: rates.stockCount }, (): Exit[] => []),
  );
  const values = rates.evaluate(rates.neighbourhood(degree), 0).slice();
  for (const { from, to, terms, onTime } of rates.flows) {
    if (!terms || onTime) return undefined;
    for (const { source, index } of terms.filter(({ index }) => values[index] !== 0)) {
      if (!(values[index] > 0) || (from === 0 ? source <= 0 : source !== OWN)) return undefined;
      const exits = source === OWN ? own[from] : caused[source];
      exits.push({ to, upTo: totalOf(exits) + values[index] * (source === OWN ? 1 : degree) });
    }
  }
  return { caused, own };
}
