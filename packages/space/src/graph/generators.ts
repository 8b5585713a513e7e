// Builds the random and the regular graphs that a campaign can name (docs/networks.md).
import type { Xoshiro } from '@episweep/model';
import { configurationModel, firstWhere } from './configuration.js';
import { Ends, fromEnds, type Graph, MAX_LINKS } from './graph.js';

/** Degrees from P(k) ~ k^−γ for kMin ≤ k ≤ kMax. Random nodes are drawn again until the sum is even. */
export function powerLawDegrees(
  nodes: number,
  gamma: number,
  kMin: number,
  kMax: number,
  generator: Xoshiro,
): Int32Array {
  // tail[i] is the weight of all k ≥ kMin + i. Summing the small terms first keeps them from being rounded away.
  const tail = new Float64Array(kMax - kMin + 2);
  for (let k = kMax; k >= kMin; k--)
    tail[k - kMin] = tail[k - kMin + 1] + Math.exp(-gamma * Math.log(k / kMin));
  const draw = (): number => {
    const u = generator.uniform() * tail[0];
    // Most degrees are small, so the search doubles its range from the start before it bisects.
    let bound = 1;
    while (tail[bound] > u) bound = Math.min(2 * bound, tail.length - 1);
    return kMin - 1 + (bound <= 2 ? bound : firstWhere(bound >> 1, bound, (i) => tail[i] <= u));
  };
  const degrees = new Int32Array(nodes);
  let sum = 0;
  for (let node = 0; node < nodes; node++) sum += degrees[node] = draw();
  if (sum > 2 * MAX_LINKS)
    throw new Error(`the degrees that were drawn make more than ${MAX_LINKS} links`);
  while (sum % 2 === 1) {
    const node = generator.below(nodes);
    sum -= degrees[node];
    sum += degrees[node] = draw();
  }
  return degrees;
}

export function randomRegular(nodes: number, degree: number, generator: Xoshiro): Graph {
  return configurationModel(new Int32Array(nodes).fill(degree), generator);
}

/** Each pair is linked with the same probability. The gap to the next linked pair is geometric, and is drawn directly. */
export function erdosRenyi(nodes: number, meanDegree: number, generator: Xoshiro): Graph {
  // Room for 1% more links than expected, so that the list seldom has to grow.
  const ends = new Ends(0.505 * nodes * meanDegree);
  const logChanceOfNoLink = Math.log1p(-meanDegree / (nodes - 1));
  for (let from = 1, to = -1; meanDegree > 0;) {
    to += 1 + Math.floor(Math.log(1 - generator.uniform()) / logChanceOfNoLink);
    while (to >= from && from < nodes) to -= from++;
    if (from === nodes) break;
    ends.add(from, to);
  }
  return fromEnds(nodes, ends.view());
}

/** Starts from a complete graph of `links` + 1 nodes. Each new node links to `links` others, chosen by degree. */
export function barabasiAlbert(nodes: number, links: number, generator: Xoshiro): Graph {
  const ends = new Ends(nodes * links);
  addAllPairs(ends, links + 1);
  const lastLinkedFrom = new Int32Array(nodes);
  for (let node = links + 1; node < nodes; node++) {
    const earlierEnds = ends.length;
    while (ends.length < earlierEnds + 2 * links) {
      // A node is in the list of ends as many times as its degree.
      const target = ends.at(generator.below(earlierEnds));
      if (lastLinkedFrom[target] !== node) ends.add(node, target);
      lastLinkedFrom[target] = node;
    }
  }
  return fromEnds(nodes, ends.view());
}

/** A ring with `degree`/2 neighbours on each side. Each link gets a random far end with probability `rewiring`. */
export function wattsStrogatz(
  nodes: number,
  degree: number,
  rewiring: number,
  generator: Xoshiro,
): Graph {
  const perSide = degree / 2;
  const ends = new Int32Array(nodes * degree);
  const degrees = new Int32Array(nodes).fill(degree);
  for (let link = 0; link < nodes * perSide; link++) {
    ends[2 * link] = Math.floor(link / perSide);
    ends[2 * link + 1] = (ends[2 * link] + 1 + (link % perSide)) % nodes;
  }
  const leadsTo = (from: number, to: number): boolean => {
    for (let link = from * perSide; link < (from + 1) * perSide; link++)
      if (ends[2 * link + 1] === to) return true;
    return false;
  };
  for (let link = 0; link < nodes * perSide; link++) {
    const from = ends[2 * link];
    if (generator.uniform() >= rewiring || degrees[from] === nodes - 1) continue;
    let to: number;
    do to = generator.below(nodes);
    while (to === from || leadsTo(from, to) || leadsTo(to, from));
    degrees[ends[2 * link + 1]]--;
    degrees[(ends[2 * link + 1] = to)]++;
  }
  return fromEnds(nodes, ends);
}

export function star(nodes: number): Graph {
  const ends = new Ends(nodes);
  for (let leaf = 1; leaf < nodes; leaf++) ends.add(0, leaf);
  return fromEnds(nodes, ends.view());
}

export function complete(nodes: number): Graph {
  const ends = new Ends((nodes * (nodes - 1)) / 2);
  addAllPairs(ends, nodes);
  return fromEnds(nodes, ends.view());
}

/** A periodic square lattice. */
export function square(nodes: number): Graph {
  const side = Math.sqrt(nodes);
  const ends = new Ends(2 * nodes);
  for (let node = 0; node < nodes; node++) {
    ends.add(node, node - (node % side) + ((node + 1) % side));
    ends.add(node, (node + side) % nodes);
  }
  return fromEnds(nodes, ends.view());
}

function addAllPairs(ends: Ends, nodes: number): void {
  for (let from = 1; from < nodes; from++) for (let to = 0; to < from; to++) ends.add(from, to);
}
