// Copies a graph into the kernel's memory, in the form that assembly/graph.ts reads.
import { type Graph, nodeCount } from '@episweep/space';
import type { SisKernel } from './kernel.js';

/**
 * A copy is read faster, but each thread has its own. A larger graph gains more from lying once in the
 * cache that the cores share, and the largest would not fit in memory many times.
 */
export const MOST_COPY_BYTES: number = 16e6;

/** The bytes of each array of the copy, in whole words. `aliases` are those of biased swaps. */
function partsOf(graph: Graph, aliases: Int32Array | undefined): number[] {
  const [nodes, links] = [nodeCount(graph), graph.targets.length + 1];
  return [4 * (nodes + 2), 4 * links, aliases ? 8 * links : 0];
}

export function copyBytes(graph: Graph, aliases: Int32Array | undefined): number {
  return partsOf(graph, aliases).reduce((sum, bytes) => sum + bytes);
}

/** Writes `copyBytes` bytes from `address` on. */
export function copyGraph(
  graph: Graph,
  aliases: Int32Array | undefined,
  { kernel, memory }: { kernel: SisKernel; memory: ArrayBuffer },
  address: number,
): void {
  const { offsets, targets } = graph;
  const [offsetBytes, targetBytes] = partsOf(graph, aliases);
  const [targetsAt, aliasesAt] = [address + offsetBytes, address + offsetBytes + targetBytes];
  new Int32Array(memory, address + 4).set(offsets);
  const copiedTargets = new Int32Array(memory, targetsAt + 4, targets.length);
  for (let link = 0; link < targets.length; link++) copiedTargets[link] = targets[link] + 1;
  if (aliases) {
    const copy = new Int32Array(memory, aliasesAt + 8, 2 * targets.length);
    copy.set(aliases.subarray(0, copy.length));
    for (let at = 1; at < copy.length; at += 2) copy[at]++;
  }
  kernel.setCopy(address, targetsAt, aliases ? aliasesAt : 0);
}
