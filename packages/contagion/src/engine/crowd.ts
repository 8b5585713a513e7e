// Where the individuals stand. An individual is known by the node on which it started, and
// so is an empty place. Since moves to empty nodes do not depend on health, one crowd can carry many
// epidemics, each of which keeps its states by individual.
import type { Xoshiro } from '@episweep/model';
import type { Space } from '@episweep/space';
import type { Workspace } from './workspace.js';

export class Crowd {
  /** By node: the individual on it, xor the node. By individual: its node, xor the individual. So zeros are the start. */
  readonly occupants: Int32Array;
  readonly whereabouts: Int32Array;
  /** By node: 1 if it is empty. It is kept only for `move`, and the crowd's owner sets it at the start. */
  readonly vacant: Uint8Array;
  /** For `move`: the nodes that want to move, and those that are wanted. */
  private readonly movers: Int32Array;
  /** By node: how many want to move there, and which of them may. */
  private readonly claims: Int32Array;
  private readonly winners: Int32Array;
  private readonly options: Int32Array;

  constructor(
    private readonly space: Space,
    workspace: Workspace,
  ) {
    const ints = (name: string): Int32Array =>
      workspace.get(name, () => new Int32Array(space.nodes + 1));
    this.occupants = ints('occupants');
    this.whereabouts = ints('whereabouts');
    this.movers = ints('movers');
    this.claims = ints('claims');
    this.winners = ints('winners');
    this.vacant = workspace.get('vacant', () => new Uint8Array(space.nodes));
    this.options = new Int32Array(space.largestDegree + 1);
  }

  nodeOf(individual: number): number {
    return individual ^ this.whereabouts[individual];
  }

  individualOn(node: number): number {
    return node ^ this.occupants[node];
  }

  /** Swaps what two nodes hold. */
  exchange(a: number, b: number): void {
    const { occupants, whereabouts, vacant } = this;
    const first = a ^ occupants[a];
    const second = b ^ occupants[b];
    occupants[a] = whereabouts[second] = a ^ second;
    occupants[b] = whereabouts[first] = b ^ first;
    const wasVacant = vacant[a];
    vacant[a] = vacant[b];
    vacant[b] = wasVacant;
  }

  /** Must be called for every individual that has moved, to put the crowd back as it started. */
  sendHome(individual: number): void {
    this.occupants[individual] = this.whereabouts[individual] = this.vacant[individual] = 0;
  }

  /**
   * Each individual, with the probability `chance`, picks one of its empty neighbours. Where several
   * pick the same node, one of them is chosen uniformly to move, and the others stay.
   */
  move(chance: number, generator: Xoshiro): void {
    const { space, vacant, movers, claims, winners } = this;
    const { nodes } = space;
    const threshold = chance * 0x100000000;
    let moverCount = 0;
    for (let node = 0; node < nodes; node++) {
      movers[moverCount] = node;
      moverCount += +(generator.int32() >>> 0 < threshold) & (vacant[node] ^ 1);
    }
    // The wanted nodes overwrite the movers that are done.
    let wanted = 0;
    for (let i = 0; i < moverCount; i++) {
      const node = movers[i];
      const target = this.emptyNeighbour(node, generator);
      if (target < 0) continue;
      const rivals = ++claims[target];
      if (rivals === 1) movers[wanted++] = target;
      if (rivals === 1 || generator.below(rivals) === 0) winners[target] = node;
    }
    for (let i = 0; i < wanted; i++) {
      claims[movers[i]] = 0;
      this.exchange(winners[movers[i]], movers[i]);
    }
  }

  /** Picks any node. Its individual, if it has one, moves to one of its empty neighbours. */
  moveOne(generator: Xoshiro): void {
    const node = generator.below(this.space.nodes);
    const target = this.vacant[node] === 1 ? -1 : this.emptyNeighbour(node, generator);
    if (target >= 0) this.exchange(node, target);
  }

  /** One that is chosen uniformly, or −1. */
  private emptyNeighbour(node: number, generator: Xoshiro): number {
    const { space, vacant, options } = this;
    const { targets } = space;
    const inward = space.weights?.inward;
    const base = space.baseOf(node);
    let count = 0;
    for (let link = space.firstLink(node), end = space.endLink(node); link < end; link++) {
      const target = (options[count] = base + targets[link]);
      if (inward === undefined || inward[link] > 0) count += vacant[target];
    }
    return count === 0 ? -1 : options[count === 1 ? 0 : generator.below(count)];
  }
}
