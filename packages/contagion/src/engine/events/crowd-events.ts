// Many outbreaks of simple flows (rules/simple-flows.ts) in continuous time, on one crowd that its owner
// moves. They do not meet, but their attempts are picked from common lists, as those of one epidemic would be.
import { Exponentials, type Xoshiro } from '@episweep/model';
import type { Space } from '@episweep/space';
import { type Exit, type SimpleFlows, totalOf } from '../../rules/simple-flows.js';
import type { Crowd } from '../crowd.js';
import type { Setting } from '../epidemic.js';
import { doubled } from '../workspace.js';

export class CrowdEvents {
  /** The time of the next attempt. */
  next: number = Infinity;
  /** By outbreak. */
  readonly infected: Int32Array;
  /** Told of each individual that enters an infected stock. */
  onInfected: ((outbreak: number, node: number) => void) | undefined;
  private readonly space: Space;
  private readonly generator: Xoshiro;
  private readonly waits: Exponentials;
  /** By stock: 1 if it is infected, and the rates at which an individual leaves it and makes any attempt. */
  private readonly isInfected: Uint8Array;
  private readonly ownRates: Float64Array;
  private readonly rates: Float64Array;
  /** By stock, those who are infected or make attempts. An entry is its outbreak times the nodes, plus the individual. */
  private readonly lists: Int32Array[];
  private readonly sizes: Int32Array;
  private total: number = 0.5;

  /** `hasLeft` must be all zeros. It gets a bit for each entry that is not in the first stock. */
  constructor(
    { rates, space, generator }: Setting,
    private readonly flows: SimpleFlows,
    private readonly crowd: Crowd,
    private readonly hasLeft: Int32Array,
    outbreaks: number,
  ) {
    [this.space, this.generator, this.waits] = [space, generator, new Exponentials(generator)];
    this.infected = new Int32Array(outbreaks);
    this.isInfected = Uint8Array.from(flows.own, (_, i) =>
      Number(rates.rules.infected.includes(i)),
    );
    this.ownRates = Float64Array.from(flows.own, totalOf);
    this.rates = this.ownRates.map((rate, stock) => rate + totalOf(flows.caused[stock]));
    this.lists = flows.own.map(() => new Int32Array(0));
    this.sizes = new Int32Array(rates.stockCount);
  }

  /** An outbreak starts at t = 0 with one individual in this stock. */
  start(outbreak: number, individual: number, stock: number): void {
    this.enter(outbreak * this.space.nodes + individual, stock);
    this.drawNext(0);
  }

  /** Makes the attempt that is due at the time `next`. */
  attempt(): void {
    const { sizes, rates } = this;
    let mark = this.generator.uniform() * this.total;
    let stock = 1;
    for (; stock < sizes.length && mark >= sizes[stock] * rates[stock]; stock++)
      mark -= sizes[stock] * rates[stock];
    // Rounding may take the mark past the end.
    if (stock < sizes.length) {
      const place = Math.min(sizes[stock] - 1, (mark / rates[stock]) | 0);
      mark -= place * rates[stock];
      if (mark < this.ownRates[stock])
        this.leave(stock, place, destination(this.flows.own[stock], mark));
      else
        this.tryNeighbour(
          this.lists[stock][place],
          destination(this.flows.caused[stock], mark - this.ownRates[stock]),
        );
    }
    this.drawNext(this.next);
  }

  /** For each outbreak, the nodes of its infected. */
  infectedNodes(): number[][] {
    const { nodes } = this.space;
    const found = Array.from(this.infected, (): number[] => []);
    this.lists.forEach((list, stock) => {
      for (const entry of list.subarray(0, this.isInfected[stock] * this.sizes[stock]))
        found[Math.floor(entry / nodes)].push(this.crowd.nodeOf(entry % nodes));
    });
    return found;
  }

  private drawNext(now: number): void {
    const { sizes, rates } = this;
    let total = 0;
    for (let stock = 1; stock < sizes.length; stock++) total += sizes[stock] * rates[stock];
    this.total = total;
    this.next = now + this.waits.next() / total;
  }

  private tryNeighbour(entry: number, to: number): void {
    const { space, crowd } = this;
    const individual = entry % space.nodes;
    const node = crowd.nodeOf(individual);
    const other =
      node + space.targets[space.firstLink(node) + this.generator.below(space.largestDegree)];
    const target = entry - individual + crowd.individualOn(other);
    if (((crowd.vacant[other] | (this.hasLeft[target >> 5] >> target)) & 1) === 0 && to > 0)
      this.enter(target, to);
  }

  private leave(stock: number, place: number, to: number): void {
    const list = this.lists[stock];
    const entry = list[place];
    list[place] = list[--this.sizes[stock]];
    this.infected[(entry / this.space.nodes) | 0] -= this.isInfected[stock];
    if (to > 0) this.enter(entry, to);
    else this.hasLeft[entry >> 5] &= ~(1 << entry);
  }

  private enter(entry: number, stock: number): void {
    const { lists, sizes } = this;
    this.hasLeft[entry >> 5] |= 1 << entry;
    if (this.isInfected[stock] === 1) {
      const outbreak = (entry / this.space.nodes) | 0;
      this.infected[outbreak]++;
      this.onInfected?.(outbreak, this.crowd.nodeOf(entry - outbreak * this.space.nodes));
    } else if (this.rates[stock] === 0) return;
    if (sizes[stock] === lists[stock].length) lists[stock] = doubled(lists[stock]);
    lists[stock][sizes[stock]++] = entry;
  }
}

/** The stock for a `mark` that is uniform below the flows' total rate. It is 0 if rounding has led to no flows. */
function destination(exits: readonly Exit[], mark: number): number {
  for (let i = 0; i + 1 < exits.length; i++) if (mark < exits[i].upTo) return exits[i].to;
  return exits.length > 0 ? exits[exits.length - 1].to : 0;
}
