// Answers the kernel's queries of the graph, for the groups of four steps that hold the given ones. The
// second half of `queries` is the kernel's EXTRAS. Loops this short keep many reads in flight, and V8
// checks an array once a turn, so four steps a turn take half the time.

export function readOffsets(
  offsets: Int32Array,
  queries: Int32Array,
  start: number,
  end: number,
): void {
  const extras = queries.length >> 1;
  for (let i = start & ~3; i < end; i += 4) {
    const a = queries[i];
    const b = queries[i + 1];
    const c = queries[i + 2];
    const d = queries[i + 3];
    queries[i] = offsets[a];
    queries[i + 1] = offsets[b];
    queries[i + 2] = offsets[c];
    queries[i + 3] = offsets[d];
    queries[extras + i] = offsets[a + 1];
    queries[extras + i + 1] = offsets[b + 1];
    queries[extras + i + 2] = offsets[c + 1];
    queries[extras + i + 3] = offsets[d + 1];
  }
}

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

export function readBiasedTargets(
  targets: Int32Array,
  aliases: Int32Array,
  queries: Int32Array,
  start: number,
  end: number,
): void {
  const extras = queries.length >> 1;
  for (let i = start & ~3; i < ((end + 3) & ~3); i++) {
    const at = queries[i];
    const isAliased = (aliases[2 * at] - queries[extras + i]) >> 31;
    queries[i] = (targets[at] & ~isAliased) | (aliases[2 * at + 1] & isAliased);
  }
}
