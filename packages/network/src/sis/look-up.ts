// Reads a graph for a kernel that has no copy of it, as assembly/env.ts describes.
//
// Loops this short keep many reads of memory under way at once. V8 checks an array once in each turn of a
// loop, so taking four steps in a turn halves the time.
import type { Graph } from '@episweep/space';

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
    return node > 0 ? this.offsets[node - 1] : 0;
  }

  targetOf(link: number, aliasBits: number): number {
    if (link === 0) return 0;
    const { targets, aliases } = this;
    return 1 + (aliases ? biasedTarget(targets, aliases, link - 1, aliasBits) : targets[link - 1]);
  }

  readOffsets(steps: number): void {
    const { offsets, queries } = this;
    const secondRow = queries.length >> 1;
    for (let i = 0; i < steps; i += 4) {
      const a = queries[i];
      const b = queries[i + 1];
      const c = queries[i + 2];
      const d = queries[i + 3];
      queries[i] = offsets[a];
      queries[i + 1] = offsets[b];
      queries[i + 2] = offsets[c];
      queries[i + 3] = offsets[d];
      queries[secondRow + i] = offsets[a + 1];
      queries[secondRow + i + 1] = offsets[b + 1];
      queries[secondRow + i + 2] = offsets[c + 1];
      queries[secondRow + i + 3] = offsets[d + 1];
    }
  }

  readTargets(steps: number): void {
    const { targets, aliases, queries } = this;
    const secondRow = queries.length >> 1;
    if (aliases) {
      for (let i = 0; i < steps; i++)
        queries[i] = biasedTarget(targets, aliases, queries[i], queries[secondRow + i]);
      return;
    }
    for (let i = 0; i < steps; i += 4) {
      queries[i] = targets[queries[i]];
      queries[i + 1] = targets[queries[i + 1]];
      queries[i + 2] = targets[queries[i + 2]];
      queries[i + 3] = targets[queries[i + 3]];
    }
  }
}

/** The link's target, or its alias if the random bits are above its threshold. */
function biasedTarget(
  targets: Int32Array,
  aliases: Int32Array,
  link: number,
  bits: number,
): number {
  // All ones or all zeros, which selects without a branch.
  const isAliased = (aliases[2 * link] - bits) >> 31;
  return (targets[link] & ~isAliased) | (aliases[2 * link + 1] & isAliased);
}
