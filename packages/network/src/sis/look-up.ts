// Reads the graph for the kernel. `queries` holds the two query rows of assembly/four-steps.ts, one after
// the other. Each function covers all groups of four that include a step from `start` up to `end`.
//
// Loops this short keep many reads of memory under way at once. V8 checks an array once in each turn of a
// loop, so taking four steps in a turn halves the time.

/** Replaces each node with the index of its first link, and puts the end of its links in the second row. */
export function readOffsets(
  offsets: Int32Array,
  queries: Int32Array,
  start: number,
  end: number,
): void {
  const secondRow = queries.length >> 1;
  for (let i = start & ~3; i < end; i += 4) {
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

/** Replaces each link with the node at its far end. */
export function readTargets(
  targets: Int32Array,
  queries: Int32Array,
  start: number,
  end: number,
): void {
  for (let i = start & ~3; i < end; i += 4) {
    queries[i] = targets[queries[i]];
    queries[i + 1] = targets[queries[i + 1]];
    queries[i + 2] = targets[queries[i + 2]];
    queries[i + 3] = targets[queries[i + 3]];
  }
}

/** As `readTargets`, but takes the link's alias if the random bits in the second row are above its threshold. */
export function readBiasedTargets(
  targets: Int32Array,
  aliases: Int32Array,
  queries: Int32Array,
  start: number,
  end: number,
): void {
  const secondRow = queries.length >> 1;
  for (let i = start & ~3; i < ((end + 3) & ~3); i++) {
    const link = queries[i];
    // All ones or all zeros, which selects without a branch.
    const isAliased = (aliases[2 * link] - queries[secondRow + i]) >> 31;
    queries[i] = (targets[link] & ~isAliased) | (aliases[2 * link + 1] & isAliased);
  }
}
