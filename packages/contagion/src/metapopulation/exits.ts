// The links by which individuals leave each node. A link is chosen in proportion to its weight, and with
// biased diffusion also to the number of neighbours at its far end.
import { AliasTable } from '@episweep/model';
import type { Space } from '@episweep/space';

/** The threshold of an exit that is always kept. */
const CERTAIN: number = 1 << 30;

/**
 * If the links differ, each exit has three integers, as in Walker's alias method: its node, a threshold
 * and another node. An exit that was picked uniformly leads to the other node unless 30 random bits are
 * below the threshold. Otherwise an exit is only its node.
 */
export class Exits {
  readonly hasAliases: boolean;
  readonly intsEach: number;
  /** Enough for all nodes. */
  readonly mostInts: number;
  private readonly table: AliasTable;
  private readonly targets: Int32Array;

  constructor(
    private readonly space: Space,
    private readonly isBiased: boolean,
  ) {
    this.hasAliases = space.weights !== undefined || (isBiased && !space.isRegular);
    this.intsEach = this.hasAliases ? 3 : 1;
    this.mostInts = this.intsEach * Math.round(space.nodes * (space.meanDegree + 1));
    this.table = new AliasTable(space.largestDegree + 1);
    this.targets = new Int32Array(space.largestDegree + 1);
  }

  /** Writes a node's exits from `into[at]` on, and returns their number. Without any, it gets one to itself. */
  write(node: number, addressOf: (node: number) => number, into: Int32Array, at: number): number {
    const { space, table, targets } = this;
    const { shares, aliases } = table;
    let [count, total] = [0, 0];
    for (let link = space.firstLink(node); link < space.endLink(node); link++) {
      const target = space.baseOf(node) + space.targets[link];
      const weight = space.weights?.outward[link] ?? 1;
      if (weight === 0) continue;
      total += shares[count] = weight * (this.isBiased ? space.neighbourCount(target) : 1);
      targets[count++] = target;
    }
    if (count === 0) [targets[0], shares[0], total, count] = [node, 1, 1, 1];
    for (let i = 0; i < count; i++) into[at + this.intsEach * i] = addressOf(targets[i]);
    if (!this.hasAliases) return count;

    for (let i = 0; i < count; i++) shares[i] *= count / total;
    table.buildInLinearTime(count);
    for (let i = 0; i < count; i++) {
      into[at + 3 * i + 1] = Math.round(shares[i] * CERTAIN);
      into[at + 3 * i + 2] = addressOf(targets[aliases[i]]);
    }
    return count;
  }
}
