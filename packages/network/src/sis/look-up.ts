// Reads a graph for a kernel that has no copy of it, as assembly/env.ts describes. The kernel numbers
// nodes and links from 1, and 0 stands for none.
//
// Loops this short keep many reads of memory under way at once. V8 checks an array once in each turn of a
// loop, so taking four steps in a turn halves the time.
import type { Graph } from '@episweep/space';

/** A number less 1, but 0 for 0, without a branch. */
const lessOne = (number: number): number => number + (-number >> 31);

/** The node at the end of a link, or 0 for link 0. */
const endOf = (targets: Int32Array, link: number): number =>
  (targets[lessOne(link)] + 1) & (-link >> 31);

export class SharedGraph {
  private readonly offsets: Int32Array;
  private readonly targets: Int32Array;

  /** `queries` holds the kernel's two query rows, one after the other. `aliases` are those of biased swaps. */
  constructor(
    { offsets, targets }: Graph,
    private readonly aliases: Int32Array | undefined,
    private readonly queries: Int32Array,
  ) {
    [this.offsets, this.targets] = [offsets, targets];
  }

  linksBefore(node: number): number {
    return this.offsets[lessOne(node)];
  }

  targetOf(link: number, aliasBits: number): number {
    const { targets, aliases } = this;
    if (!aliases) return endOf(targets, link);
    const index = lessOne(link);
    // All ones or all zeros, which selects without a branch.
    const isAliased = (aliases[2 * index] - aliasBits) >> 31;
    const target = (targets[index] & ~isAliased) | (aliases[2 * index + 1] & isAliased);
    return (target + 1) & (-link >> 31);
  }

  readOffsets(steps: number): void {
    const { offsets, queries } = this;
    const secondRow = queries.length >> 1;
    for (let i = 0; i < steps; i += 4) {
      const a = queries[i];
      const b = queries[i + 1];
      const c = queries[i + 2];
      const d = queries[i + 3];
      queries[i] = offsets[lessOne(a)];
      queries[i + 1] = offsets[lessOne(b)];
      queries[i + 2] = offsets[lessOne(c)];
      queries[i + 3] = offsets[lessOne(d)];
      queries[secondRow + i] = offsets[a];
      queries[secondRow + i + 1] = offsets[b];
      queries[secondRow + i + 2] = offsets[c];
      queries[secondRow + i + 3] = offsets[d];
    }
  }

  readTargets(steps: number): void {
    const { targets, queries } = this;
    const secondRow = queries.length >> 1;
    if (this.aliases) {
      for (let i = 0; i < steps; i++)
        queries[i] = this.targetOf(queries[i], queries[secondRow + i]);
      return;
    }
    for (let i = 0; i < steps; i += 4) {
      queries[i] = endOf(targets, queries[i]);
      queries[i + 1] = endOf(targets, queries[i + 1]);
      queries[i + 2] = endOf(targets, queries[i + 2]);
      queries[i + 3] = endOf(targets, queries[i + 3]);
    }
  }
}
