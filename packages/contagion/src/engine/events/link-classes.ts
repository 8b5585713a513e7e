// Sorts the nodes into classes by how often they must try their links.
//
// Without weights, these are the degree classes: each node tries as many links as the largest of its class
// has, and some of them are missing. With weights, a node needs its degree times its largest weight. It tries
// its own links at the most that its class needs, and an attempt succeeds with the chance that makes up the
// difference. A rate that is divided by the target's degree is such a weight too.
import type { Space } from '@episweep/space';
import type { Setting } from '../epidemic.js';

/** Each class with weights needs this many times the attempts of the one below it. The lowest takes all the rest. */
const RATIO: number = 1.4;
const MOST_CLASSES: number = 32;

export class LinkClasses {
  readonly hasWeights: boolean;
  /** Each node's class. A lattice has only one. */
  readonly byNode: Uint8Array | undefined;
  /** By class: its nodes, and the attempts that each makes on its links at the rate 1. */
  readonly sizes: Int32Array;
  readonly links: Float64Array;
  /** The mean of `links` over the nodes, and with weights its ratio to the mean degree. */
  readonly meanLinks: number;
  readonly meanWeight: number;

  /** With `isShared`, each link's weight is divided by its target's number of neighbours. */
  constructor(
    private readonly space: Space,
    readonly isShared: boolean,
  ) {
    const { degreeClasses, classSizes, largestDegrees } = space.arrays;
    this.hasWeights = isShared || space.weights !== undefined;
    [this.byNode, this.sizes, this.links] = this.hasWeights
      ? this.sortByWeights()
      : [degreeClasses, classSizes, Float64Array.from(largestDegrees)];
    this.meanLinks =
      this.links.reduce((sum, links, i) => sum + links * this.sizes[i], 0) / space.nodes;
    this.meanWeight = this.hasWeights ? this.meanLinks / space.meanDegree || 0 : 1;
  }

  /** With weights, the chance that an attempt on one of a node's links succeeds. */
  chanceOf(node: number, link: number): number {
    const { space, links, byNode } = this;
    const degree = space.endLink(node) - space.firstLink(node);
    return (degree * this.weightOf(link)) / links[(byNode as Uint8Array)[node]] || 0;
  }

  private weightOf(link: number): number {
    const { space } = this;
    const { weights } = space;
    const weight = weights === undefined ? 1 : weights.outward[link] / weights.scale;
    return this.isShared && weight > 0
      ? weight / space.neighbourCount(space.targets[link])
      : weight;
  }

  private sortByWeights(): [Uint8Array, Int32Array, Float64Array] {
    const { space } = this;
    const needs = new Float64Array(space.nodes).map((_, node) => {
      const [first, end] = [space.firstLink(node), space.endLink(node)];
      let largest = 0;
      for (let link = first; link < end; link++) largest = Math.max(largest, this.weightOf(link));
      return largest * (end - first);
    });
    const most = needs.reduce((a, b) => Math.max(a, b));
    const [sizes, links] = [new Int32Array(MOST_CLASSES), new Float64Array(MOST_CLASSES)];
    const ranks = new Uint8Array(space.nodes).map((_, node) => {
      let rank = 0;
      for (let need = needs[node] * RATIO; need <= most && rank + 1 < MOST_CLASSES; need *= RATIO)
        rank++;
      sizes[rank]++;
      links[rank] = Math.max(links[rank], needs[node]);
      return rank;
    });
    const used = [...sizes.keys()].filter((rank) => sizes[rank] > 0);
    const classOfRank = sizes.map((_, rank) => used.indexOf(rank));
    return [
      ranks.map((rank) => classOfRank[rank]),
      Int32Array.from(used, (rank) => sizes[rank]),
      Float64Array.from(used, (rank) => links[rank]),
    ];
  }
}

export function linkClassesOf({ space, workspace }: Setting, isShared: boolean): LinkClasses {
  return workspace.get(`link classes ${isShared}`, () => new LinkClasses(space, isShared));
}
