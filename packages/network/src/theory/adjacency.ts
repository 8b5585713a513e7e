// Multiplies a vector by a graph's adjacency matrix, without ever forming the matrix.
import type { Graph } from '@episweep/space';
import type { Operator } from './perron.js';

/** `result` = A·x, for the graph's adjacency matrix A. */
export function sumOverNeighbours(
  { offsets, targets }: Graph,
  x: Float64Array,
  result: Float64Array,
): void {
  for (let node = 0, at = 0, fetched = 0; node < result.length; node++) {
    let sum = 0;
    for (const end = offsets[node + 1]; at < end; at++) {
      if (at === fetched) fetched = gather(targets, x, at);
      sum += gathered[at & (GATHERED - 1)];
    }
    result[node] = sum;
  }
}

/** How many neighbours' values are read ahead at once. It must be a power of two. */
export const GATHERED: number = 1024;
const gathered: Float64Array = new Float64Array(GATHERED);

/**
 * Reads the values at the far ends of the links from `start` on, and returns where it stopped. This loop
 * has no branch that is hard to predict, so the processor waits for many reads of memory at once.
 */
function gather(targets: Int32Array, x: Float64Array, start: number): number {
  const count = Math.min(GATHERED, targets.length - start);
  for (let i = 0; i < count; i++) gathered[i] = x[targets[start + i]];
  return start + count;
}

/** The adjacency matrix, for `Perron`. */
export function adjacency(graph: Graph): Operator {
  return { isSymmetric: true, apply: (x, result) => sumOverNeighbours(graph, x, result) };
}
