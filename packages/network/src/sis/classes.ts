// Sorts a graph's nodes into a few degree classes. The kernel gives every node of a class the rate of
// the class's largest degree, and makes up for it with null steps. So the choice changes only the speed.
import { degreeOf, type Graph, largestDegree, nodeCount } from '@episweep/space';
import type { Rules } from './parameters.js';

/** Nodes that the kernel treats alike. */
export interface NodeClass {
  readonly size: number;
  /** How many links an infection chooses among, or 0 for as many as its node has. */
  readonly linkChoices: number;
  /** The rates at which each infected node heals, tries to swap, and tries to infect. */
  readonly healing: number;
  readonly swapping: number;
  readonly infecting: number;
}

export interface NodeClasses {
  readonly classes: readonly NodeClass[];
  readonly classOf: (node: number) => number;
}

/** A further class makes plans end sooner, so it must save this share of the steps. */
const LEAST_SAVING: number = 0.02;

/** Few enough that 32 random bits choose evenly among them. */
const MOST_NULL_LINKS: number = 1 << 16;

/** Neighbouring degrees. `weight` is in proportion to how many of their nodes are infected near the threshold. */
interface Band {
  readonly largest: number;
  readonly size: number;
  readonly weight: number;
}

/** At most `most` classes. A `source` neither heals nor swaps, and has a class of its own. */
export function classify(graph: Graph, rules: Rules, most: number, source?: number): NodeClasses {
  const { process, d, lambda } = rules;
  // In the contact process all nodes infect at the same total rate, so one class holds them all.
  const linksOf = (node: number): number => (process === 'contact' ? 0 : degreeOf(graph, node));
  const sizes = new Int32Array(1 + (process === 'contact' ? 0 : largestDegree(graph)));
  for (let node = 0; node < nodeCount(graph); node++) if (node !== source) sizes[linksOf(node)]++;
  const bands = mergeBands(narrowBands(sizes, rules), rules, most - Number(source !== undefined));
  const classes = bands.map(({ size, largest }): NodeClass => ({
    size,
    linkChoices: largest,
    healing: 1,
    swapping: d,
    infecting: process === 'contact' ? lambda : lambda * largest,
  }));
  const byLinks = new Uint8Array(sizes.length);
  for (let index = bands.length - 1; index >= 0; index--)
    byLinks.fill(index, 0, bands[index].largest + 1);
  if (source !== undefined) classes.push(sourceClass(degreeOf(graph, source), rules));
  return { classes, classOf: (node) => (node === source ? bands.length : byLinks[linksOf(node)]) };
}

/**
 * A source has null steps in place of healing and swapping: it also tries links that it does not have.
 * Without them, the steps of a lone source would be too long to show when it first infects.
 */
function sourceClass(degree: number, { process, d, lambda }: Rules): NodeClass {
  const linkRate = process === 'contact' ? lambda / Math.max(1, degree) : lambda;
  const linkChoices = degree + Math.min(MOST_NULL_LINKS, Math.ceil((1 + d) / linkRate));
  return { size: 1, linkChoices, healing: 0, swapping: 0, infecting: linkRate * linkChoices };
}

/** Bands whose degrees differ by an eighth at most, from the number of nodes of each degree. */
function narrowBands(sizes: Int32Array, { diffusion, d }: Rules): Band[] {
  const bands: Band[] = [];
  for (let first = 0; first < sizes.length; first += 1 + (first >> 3)) {
    let [largest, size, weight] = [0, 0, 0];
    for (let degree = first; degree <= first + (first >> 3); degree++) {
      if (!sizes[degree]) continue;
      largest = degree;
      size += sizes[degree];
      // Infections and simple swaps reach a node in proportion to its degree, and biased swaps to its square.
      weight += sizes[degree] * (1 + degree * (diffusion === 'biased' && d > 0 ? degree : 1));
    }
    if (size > 0) bands.push({ largest, size, weight });
  }
  return bands;
}

/** Joins neighbouring bands, first those for which that adds the fewest null steps. */
function mergeBands(bands: Band[], { d, lambda }: Rules, most: number): Band[] {
  const steps = bands.reduce((sum, band) => sum + band.weight * (1 + d + lambda * band.largest), 0);
  while (bands.length > 1) {
    const costs = bands
      .slice(1)
      .map((upper, i) => bands[i].weight * lambda * (upper.largest - bands[i].largest));
    const least = Math.min(...costs);
    if (bands.length <= most && least > LEAST_SAVING * steps) break;
    const index = costs.indexOf(least);
    const [lower, upper] = bands.slice(index);
    bands.splice(index, 2, {
      largest: upper.largest,
      size: lower.size + upper.size,
      weight: lower.weight + upper.weight,
    });
  }
  return bands;
}
