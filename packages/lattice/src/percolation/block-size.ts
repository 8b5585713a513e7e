/** A block simulates at most this many sites in all, which is a fraction of a second's work. */
const BLOCK_SITES: number = 1 << 24;

/** The replicas in a block of a percolation model: 256, or a smaller power of two on a large lattice. */
export function replicasPerBlock({ size }: { size: number }): number {
  let replicas = 256;
  while (replicas > 1 && replicas * size * size > BLOCK_SITES) replicas /= 2;
  return replicas;
}
