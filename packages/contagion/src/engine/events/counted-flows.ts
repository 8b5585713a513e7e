// Simulates, in continuous time, the flows whose rates need each node's neighbours to be counted.
//
// A node that can change is listed in the class of a round rate a little above its own. It is picked
// at that round rate, and changes with the probability that makes up the difference. A count of the
// first stock is kept as its change since the start, so that untouched nodes need no set-up.
import { EpisweepError } from '@episweep/model';
import type { Space } from '@episweep/space';
import type { LocalFlow } from '../../rules/local-rules.js';
import type { Rates } from '../../rules/rates.js';
import type { Setting } from '../epidemic.js';
import { EMPTY, FIRST, type Population, UNSEEN } from '../population.js';
import { RateTable } from '../rate-table.js';
import { RateClasses } from './rate-classes.js';
import { refuseUnbounded } from './windows.js';

/** The round rates are 1 and 1.5 times each power of two, from 2⁻²⁰⁰ up. */
const ROUND_RATES: Float64Array = new Float64Array(800);
for (let index = 1, power = 6.223015277861142e-61; index + 1 < ROUND_RATES.length; power *= 2) {
  ROUND_RATES[index++] = power;
  ROUND_RATES[index++] = 1.5 * power;
}

/** A rate that changes with the time is bounded over each of this many parts of the run. */
const TIME_PARTS: number = 16;

export class CountedFlows {
  readonly classes: RateClasses;
  private readonly table: RateTable;
  private readonly rates: Rates;
  private readonly space: Space;
  private readonly slots: number;
  /** For each node, its counts by slot. */
  private readonly counts: Float64Array;
  /** By state: 1 if any of the flows leaves it. */
  private readonly hasFlows: Uint8Array;
  /** For each key of the table and each state: 1 plus its class, or 0 if that is not known yet. */
  private readonly knownClasses: Uint16Array;
  private readonly countsFirst: boolean;

  constructor(
    { rates, space, workspace }: Setting,
    private readonly population: Population,
    flows: readonly LocalFlow[],
  ) {
    [this.rates, this.space] = [rates, space];
    const table = (this.table = new RateTable(rates, space, flows));
    const slots = (this.slots = table.stocks.length);
    this.countsFirst = table.slotOf[FIRST] >= 0;
    this.counts = workspace.get(`counts of ${slots}`, () => new Float64Array(slots * space.nodes));
    this.classes = new RateClasses(ROUND_RATES.length, space.nodes, workspace, 'counted');
    this.classes.rates.set(ROUND_RATES);
    this.hasFlows = new Uint8Array(table.slotOf.length);
    for (const { from } of flows) this.hasFlows[FIRST + from] = 1;
    this.hasFlows[UNSEEN] = this.hasFlows[FIRST];
    this.knownClasses = new Uint16Array(table.keys * table.slotOf.length);
  }

  /** Counts and lists all that the population's seen nodes affect. */
  enlist(): void {
    const { states, seen, seenCount } = this.population;
    for (let i = 0; i < seenCount; i++) this.recount(seen[i], FIRST, states[seen[i]], false);
    const { space } = this;
    for (let i = 0; i < seenCount; i++) {
      const node = seen[i];
      this.classify(node);
      if (seenCount === space.nodes || states[node] <= FIRST) continue;
      for (let link = space.firstLink(node), end = space.endLink(node); link < end; link++)
        this.classify(space.baseOf(node) + space.targets[link]);
    }
  }

  unlist(): void {
    const { states, seen, seenCount } = this.population;
    this.classes.clear();
    if (this.slots > 0 && seenCount > this.space.nodes / 8 && !this.hasFixedEmpties())
      this.counts.fill(0);
    else for (let i = 0; i < seenCount; i++) this.recount(seen[i], states[seen[i]], FIRST, false);
  }

  /** Draws the state of an unseen node, and counts it. */
  reveal(node: number): number {
    const state = this.population.reveal(node);
    // No rate changes: a node whose rate needs this count has had all of its neighbours drawn.
    if (state === EMPTY) this.recount(node, FIRST, EMPTY, false);
    return state;
  }

  /** A node's state has changed. */
  update(node: number, from: number, to: number): void {
    this.recount(node, from, to, true);
    this.classify(node);
  }

  /** The state that a picked node enters, or 0 if it stays as it is. */
  destination(node: number, time: number): number {
    const { table } = this;
    const { mark } = this.classes;
    const state = this.population.states[node];
    const key = this.load(node);
    return mark < table.totalRate(state, node, key, time) ? table.destination(state, key, mark) : 0;
  }

  private hasFixedEmpties(): boolean {
    return this.countsFirst && this.population.hasFixedEmpties;
  }

  private recount(node: number, from: number, to: number, classifies: boolean): void {
    const lost = this.table.slotOf[from];
    const gained = this.table.slotOf[to];
    if (lost === gained) return;
    const { space, counts, slots, hasFlows } = this;
    const { states } = this.population;
    const { targets } = space;
    const outward = space.weights?.outward;
    const base = space.baseOf(node);
    for (let link = space.firstLink(node), end = space.endLink(node); link < end; link++) {
      const target = base + targets[link];
      const weight = outward === undefined ? 1 : outward[link];
      if (lost >= 0) counts[target * slots + lost] -= weight;
      if (gained >= 0) counts[target * slots + gained] += weight;
      if (classifies && hasFlows[states[target]] === 1) this.classify(target);
    }
  }

  private classify(node: number): void {
    const { population, knownClasses, hasFlows } = this;
    const state = population.states[node] || this.reveal(node);
    if (hasFlows[state] === 0) return this.classes.assign(node, 0);
    if (this.countsFirst && population.unseenEmpties > 0) this.revealNeighbours(node);
    const key = this.load(node);
    if (knownClasses.length === 0) return this.classes.assign(node, this.classOf(state, node, key));
    const entry = key * hasFlows.length + state;
    if (knownClasses[entry] === 0) knownClasses[entry] = 1 + this.classOf(state, node, key);
    this.classes.assign(node, knownClasses[entry] - 1);
  }

  private revealNeighbours(node: number): void {
    const { space } = this;
    for (let link = space.firstLink(node), end = space.endLink(node); link < end; link++) {
      const target = space.baseOf(node) + space.targets[link];
      if (this.population.states[target] === UNSEEN) this.reveal(target);
    }
  }

  /** Puts a node's neighbourhood into the table, and returns its key. */
  private load(node: number): number {
    const { table, counts, slots, space } = this;
    for (let slot = 0; slot < slots; slot++) table.counts[slot] = counts[node * slots + slot];
    if (this.countsFirst)
      table.counts[0] += space.weights?.strengths[node] ?? space.neighbourCount(node);
    return table.keyOf(node);
  }

  private classOf(state: number, node: number, key: number): number {
    const { table } = this;
    const rate = table.onTime ? this.ceilingOf(state, node) : table.totalRate(state, node, key, 0);
    if (rate === 0) return 0;
    let [low, high] = [1, ROUND_RATES.length - 2];
    if (rate > ROUND_RATES[high])
      throw new EpisweepError('input', `a rate of ${rate} is too large`);
    while (low < high) {
      const middle = (low + high) >> 1;
      if (ROUND_RATES[middle] >= rate) high = middle;
      else low = middle + 1;
    }
    return low;
  }

  /** The most that the rate out of a state can be during the run, in the table's neighbourhood. */
  private ceilingOf(state: number, node: number): number {
    const { table, rates } = this;
    const neighbourhood = table.neighbourhoodOf(node);
    const part = rates.end / TIME_PARTS;
    let total = 0;
    for (const flow of table.flows.slice(table.firstFlow[state], table.firstFlow[state + 1])) {
      let ceiling = -Infinity;
      for (let i = 0; i < (flow.onTime ? TIME_PARTS : 1); i++)
        ceiling = Math.max(
          ceiling,
          rates.bound(flow, neighbourhood, [i * part, (i + 1) * part])[1],
        );
      if (flow.onTime && ceiling === Infinity) refuseUnbounded(rates, flow, 'over the run');
      total += rates.checked(flow, ceiling, neighbourhood, 0);
    }
    return total;
  }
}
