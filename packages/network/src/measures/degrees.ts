// The degrees of a graph's nodes: their moments, and tables with a row for each degree.
import { type Column, mapValues, type TallyShape } from '@episweep/model';
import {
  degreeOf,
  type Graph,
  largestDegree,
  mostDistinctDegrees,
  type NetworkParameters,
  nodeCount,
  roughSizeOf,
} from '@episweep/space';

export const DEGREE_COLUMNS: Readonly<Record<string, Column>> = {
  k: { description: 'Degree', exact: 'integer' },
  count: { description: 'Nodes of that degree', exact: 'integer' },
};

/** The degrees that occur in a graph, as the rows of a table. */
export class Degrees {
  /** In rising order. */
  readonly k: Float64Array;
  readonly count: Float64Array;
  /** For each degree that occurs, its row. */
  private readonly rows: Int32Array;

  constructor(private readonly graph: Graph) {
    const counts = new Int32Array(largestDegree(graph) + 1);
    for (let node = 0; node < nodeCount(graph); node++) counts[degreeOf(graph, node)]++;
    this.k = Float64Array.from(counts.map((_, k) => k).filter((k) => counts[k] > 0));
    this.count = this.k.map((k) => counts[k]);
    this.rows = counts;
    this.k.forEach((k, row) => (this.rows[k] = row));
  }

  rowOf(node: number): number {
    return this.rows[degreeOf(this.graph, node)];
  }

  zeros(): Float64Array {
    return new Float64Array(this.k.length);
  }

  /** The mean of a number over the nodes of each degree. */
  meansOf(valueOf: (node: number) => number): Float64Array {
    const sums = this.zeros();
    for (let node = 0; node < nodeCount(this.graph); node++)
      sums[this.rowOf(node)] += valueOf(node);
    return sums.map((sum, row) => sum / this.count[row]);
  }
}

/**
 * The shape of a tally whose arrays have a value for each degree: `k`, `count`, and those in
 * `merges`.
 */
export function byDegree(
  parameters: NetworkParameters,
  merges: Readonly<Record<string, 'sum' | 'once'>>,
): TallyShape {
  const atMost = mostDistinctDegrees(roughSizeOf(parameters).ends);
  return mapValues({ k: 'once', count: 'once', ...merges } as const, (merge) => ({
    merge,
    atMost,
  }));
}

/** The moments ⟨k⟩, ⟨k²⟩ and ⟨k³⟩ of the degree k. */
export function moments(graph: Graph): [number, number, number] {
  const sums: [number, number, number] = [0, 0, 0];
  for (let node = 0; node < nodeCount(graph); node++) {
    const k = degreeOf(graph, node);
    sums[0] += k;
    sums[1] += k * k;
    sums[2] += k * k * k;
  }
  return sums.map((sum) => sum / nodeCount(graph)) as typeof sums;
}
