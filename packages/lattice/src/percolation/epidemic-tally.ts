// What sir-percolation and siv-percolation measure, and how that becomes their tables.
import type { Rows, Tally } from '@episweep/model';

/** Sums over the replicas of a block. */
export interface EpidemicTally extends Tally {
  /** How many replicas spanned. */
  readonly spanning: Float64Array;
  /** The cluster's size at the end. */
  readonly final: Float64Array;
  /** The infected sites at each generation. */
  readonly infected: Float64Array;
  /** The recovered sites (SIR) or the vaccinated ones (SIV) at each generation. */
  readonly removed: Float64Array;
}

export function epidemicTallyShape({
  generations,
}: {
  generations: number;
}): Record<keyof EpidemicTally, number> {
  return { spanning: 1, final: 1, infected: generations + 1, removed: generations + 1 };
}

export function emptyEpidemicTally(generations: number): EpidemicTally {
  const zeros = (length: number): Float64Array => new Float64Array(length);
  return {
    spanning: zeros(1),
    final: zeros(1),
    infected: zeros(generations + 1),
    removed: zeros(generations + 1),
  };
}

/**
 * Makes the tables from mean counts of sites. `names` has the model's columns for its final
 * cluster, and for its recovered or vaccinated sites.
 */
export function epidemicTables(
  mean: Tally,
  { size, generations }: { size: number; generations: number },
  names: { cluster: string; removed: string },
): Record<string, Rows> {
  const [final, infected, removed] = [mean.final, mean.infected, mean.removed].map((counts) =>
    counts.map((count) => count / (size * size)),
  );
  const points = { spanning: mean.spanning, [names.cluster]: final };
  if (generations === 0) return { points };
  const susceptible = infected.map(
    (_, t) => (size * size - mean.infected[t] - mean.removed[t]) / (size * size),
  );
  return {
    points,
    series: { t: infected.map((_, t) => t), susceptible, infected, [names.removed]: removed },
  };
}
