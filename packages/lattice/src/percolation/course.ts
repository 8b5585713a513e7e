import type { Rows, Tally } from '@episweep/core';

/** What the two epidemics tally: `final` is the size of the cluster, and `removed` is R or V. */
export interface Course extends Tally {
  readonly spanning: Float64Array;
  readonly final: Float64Array;
  readonly infected: Float64Array;
  readonly removed: Float64Array;
}

export function courseShape({
  generations,
}: {
  generations: number;
}): Record<keyof Course, number> {
  return { spanning: 1, final: 1, infected: generations + 1, removed: generations + 1 };
}

export function emptyCourse(generations: number): Course {
  const zeros = (length: number): Float64Array => new Float64Array(length);
  return {
    spanning: zeros(1),
    final: zeros(1),
    infected: zeros(generations + 1),
    removed: zeros(generations + 1),
  };
}

/** The tables, from mean counts of sites. `names` are the model's words for the cluster and for R or V. */
export function courseTables(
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
