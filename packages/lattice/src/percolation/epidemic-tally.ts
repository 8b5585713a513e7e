// What sir-percolation and siv-percolation measure, and how that becomes their tables.
import type { KeptReplicas, KeptShape, Rows, Tally } from '@episweep/model';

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

/** `names` has the model's columns for its final cluster, and for its recovered or vaccinated sites. */
export function epidemicKeptShape(
  { generations }: { generations: number },
  { cluster, removed }: { cluster: string; removed: string },
): KeptShape {
  const shares = ['susceptible', 'infected', removed].map((name): [string, string] => [
    name,
    `Share of ${name} sites`,
  ]);
  return {
    outcomes: {
      spanning: '1 if the cluster touches the first and the last row, and else 0',
      [cluster]: `Share of the sites ${cluster} at the end`,
    },
    course:
      generations > 0 ? { rows: generations + 1, columns: Object.fromEntries(shares) } : undefined,
    areIndependent: true,
    headline: cluster,
  };
}

/** Adds up the replicas of a block, and keeps those that are asked for. */
export class EpidemicRecorder {
  readonly tally: EpidemicTally;
  /** The present replica's own counts at each generation, for its model to fill. */
  readonly infected: Float64Array;
  readonly removed: Float64Array;

  constructor(
    private readonly sites: number,
    private readonly generations: number,
    private readonly kept: KeptReplicas | undefined,
  ) {
    const course = (): Float64Array => new Float64Array(generations + 1);
    const [spanning, final] = [new Float64Array(1), new Float64Array(1)];
    this.tally = { spanning, final, infected: course(), removed: course() };
    [this.infected, this.removed] = [course(), course()];
  }

  add(replica: number, spans: boolean, clusterSites: number): void {
    const { tally, infected, removed, sites } = this;
    tally.spanning[0] += Number(spans);
    tally.final[0] += clusterSites;
    this.kept?.outcomes(replica)?.set([Number(spans), clusterSites / sites]);
    if (this.generations === 0) return;
    const course = this.kept?.course(replica);
    for (let t = 0, rows = infected.length; t < rows; t++) {
      tally.infected[t] += infected[t];
      tally.removed[t] += removed[t];
      if (!course) continue;
      course[t] = (sites - infected[t] - removed[t]) / sites;
      course[rows + t] = infected[t] / sites;
      course[2 * rows + t] = removed[t] / sites;
    }
  }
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
