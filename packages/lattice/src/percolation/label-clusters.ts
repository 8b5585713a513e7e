// Marks each site of one lattice by how far its cluster reaches.

/** A site that is in no cluster has 0. */
const [IN_CLUSTER, TOUCHES_FIRST_ROW, SPANS] = [1, 2, 3];

export interface Occupied {
  /** The sites that form clusters, each as y·size + x. */
  readonly members: Int32Array;
  /** Clusters join across the four edges. */
  readonly joinsEdges?: boolean;
  /** A cluster from the first column to the last spans too. */
  readonly spansSideways?: boolean;
}

export function labelClusters(
  { members, joinsEdges, spansSideways }: Occupied,
  size: number,
): Float64Array {
  const labels = new Float64Array(size * size);
  const isUnvisited = new Uint8Array(size * size);
  for (const site of members) isUnvisited[site] = 1;
  const found = new Int32Array(members.length);
  let count = 0;
  const visit = (x: number, y: number): void => {
    if (!joinsEdges && (x < 0 || x === size || y < 0 || y === size)) return;
    const site = ((y + size) % size) * size + ((x + size) % size);
    if (isUnvisited[site]) found[count++] = site;
    isUnvisited[site] = 0;
  };
  for (const start of members) {
    count = 0;
    visit(start % size, Math.floor(start / size));
    let [left, right, first, last] = [false, false, false, false];
    for (let next = 0; next < count; next++) {
      const x = found[next] % size;
      const y = Math.floor(found[next] / size);
      left ||= x === 0;
      right ||= x === size - 1;
      first ||= y === 0;
      last ||= y === size - 1;
      visit(x - 1, y);
      visit(x + 1, y);
      visit(x, y - 1);
      visit(x, y + 1);
    }
    const spans = (first && last) || (spansSideways && left && right);
    const label = spans ? SPANS : first ? TOUCHES_FIRST_ROW : IN_CLUSTER;
    for (let i = 0; i < count; i++) labels[found[i]] = label;
  }
  return labels;
}
