// Chooses the neighbour with which an infected individual swaps places.
import type { Xoshiro } from '@episweep/model';
import { biasedAliasTables, type Network, type Space } from '@episweep/space';
import type { Point } from '../settings.js';

export class Partners {
  private readonly isBiased: boolean;
  private readonly aliases: Int32Array | undefined;

  constructor(
    private readonly space: Space,
    { d, diffusion }: Point,
    private readonly generator: Xoshiro,
  ) {
    this.isBiased = d > 0 && diffusion === 'biased' && !space.isRegular;
    if (this.isBiased && !space.weights) this.aliases = biasedAliasTables(space.arrays as Network);
  }

  /** A neighbour, chosen uniformly or in proportion to its own number of neighbours. −1 if there is none. */
  choose(node: number): number {
    const { space, aliases, generator } = this;
    if (space.weights) return this.chooseAmongDirected(node);
    const first = space.firstLink(node);
    const degree = space.endLink(node) - first;
    if (degree === 0) return -1;
    const link = first + generator.below(degree);
    return aliases === undefined || generator.int32() >>> 1 <= aliases[2 * link]
      ? space.baseOf(node) + space.targets[link]
      : aliases[2 * link + 1];
  }

  /** The same where only some links may point to the node. */
  private chooseAmongDirected(node: number): number {
    const { space } = this;
    let total = 0;
    for (let link = space.firstLink(node); link < space.endLink(node); link++)
      total += this.oddsOf(link);
    if (total === 0) return -1;
    let link = space.firstLink(node);
    for (let rest = this.generator.below(total); (rest -= this.oddsOf(link)) >= 0;) link++;
    return space.targets[link];
  }

  private oddsOf(link: number): number {
    const { space } = this;
    if (space.inwardWeight(link) === 0) return 0;
    return this.isBiased ? space.neighbourCount(space.targets[link]) : 1;
  }
}
