import type { Xoshiro } from '@episweep/core';
import { biasedSteps } from '../graph/diffusion.js';
import { degreeOf, nodeCount } from '../graph/graph.js';
import type { Network } from '../graph/network.js';
import type { Rules } from './parameters.js';

// A node is one byte: these two bits, and its degree class above them.
const INFECTED: number = 1;
const NEVER_INFECTED: number = 2;
const CLASS_SHIFT: number = 2;

/** Class c holds the degrees up to 4·2^c. */
const CLASSES: number = 24;

/** An infected node's entry: the node, the start of its neighbours, and its degree. */
const ENTRY: number = 3;

/** Short enough that sums over time keep their digits, and that a run can often be saved. */
const MOST_STEPS: number = 1 << 22;

export interface Hooks {
  /** A node that neither heals nor moves. */
  readonly source?: number;
  firstInfected?(node: number, time: number): void;
  /** The last infected node is about to heal. Returns the nodes to go on from. */
  revive?(): Int32Array | undefined;
}

/**
 * SIS with diffusion, one event at a time.
 *
 * The infected are kept in classes of like degree. Each acts as if it had its class's largest degree,
 * and a try along a link that it does not have does nothing. So one random number chooses the class,
 * the node, the event and the link, and hubs cost nothing extra.
 *
 * A step takes its mean time rather than a random one. That leaves every average over time, and
 * every mean waiting time, as it is, with less noise and no logarithm.
 */
export class Contagion {
  count: number = 0;
  clock: number = 0;
  /** Of the last `advance`: its time; the integrals of n, n² and [n = 1] over it; its changes of state. */
  readonly sums: Float64Array = new Float64Array(5);

  private readonly cells: Uint8Array;
  private readonly entries: Int32Array;
  /** For each class: where its entries start, how many there are, its largest degree, and its rate. */
  private readonly starts: Int32Array = new Int32Array(CLASSES + 1);
  private readonly counts: Int32Array = new Int32Array(CLASSES);
  private readonly bounds: Int32Array = new Int32Array(CLASSES);
  private readonly rates: Float64Array = new Float64Array(CLASSES);
  private readonly waits: Float64Array;
  private readonly aliases: Int32Array | undefined;
  /** The sum of the infected nodes' bounds. */
  private links: number = 0;

  constructor(
    private readonly network: Network,
    private readonly rules: Rules,
    private readonly generator: Xoshiro,
    private readonly hooks: Hooks,
  ) {
    const { starts, bounds, rates } = this;
    this.cells = new Uint8Array(nodeCount(network));
    this.entries = new Int32Array(ENTRY * this.cells.length);
    for (let node = 0; node < this.cells.length; node++) {
      // In the contact process every node infects at the same rate.
      const degree = rules.process === 'contact' ? 1 : degreeOf(network, node);
      const group = degree <= 4 ? 0 : 30 - Math.clz32(degree - 1);
      this.cells[node] = (group << CLASS_SHIFT) | (hooks.firstInfected ? NEVER_INFECTED : 0);
      starts[group + 1] += ENTRY;
      bounds[group] = Math.max(bounds[group], degree);
    }
    for (let group = 0; group < CLASSES; group++) {
      starts[group + 1] += starts[group];
      rates[group] = 1 + rules.d + rules.lambda * bounds[group];
    }
    this.waits = rates.map((rate) => 1 / rate);
    this.aliases = rules.diffusion === 'biased' && rules.d > 0 ? biasedSteps(network) : undefined;
  }

  /** The rate of all steps, those that do nothing included. */
  get rate(): number {
    return this.count * (1 + this.rules.d) + this.rules.lambda * this.links;
  }

  /** Infects a node if it is susceptible, and returns whether it was, as 1 or 0. */
  infect(node: number, elapsed: number = 0): number {
    const cell = this.cells[node];
    if (cell & INFECTED) return 0;
    if (cell & NEVER_INFECTED) this.hooks.firstInfected?.(node, this.clock + elapsed);
    const { entries } = this;
    const { offsets } = this.network;
    const group = cell >>> CLASS_SHIFT;
    const at = this.starts[group] + ENTRY * this.counts[group]++;
    entries[at] = node;
    entries[at + 1] = offsets[node];
    entries[at + 2] = offsets[node + 1] - offsets[node];
    this.cells[node] = (group << CLASS_SHIFT) | INFECTED;
    this.count++;
    this.links += this.bounds[group];
    return 1;
  }

  /** Writes the infected nodes out. Infecting them in this order gives this very state again. */
  list(nodes: Int32Array): void {
    for (let group = 0, i = 0; i < this.count; group++)
      for (let k = 0; k < this.counts[group]; k++)
        nodes[i++] = this.entries[this.starts[group] + ENTRY * k];
  }

  /** Takes one step or more: until the clock reaches `until`, or until a pause is due. */
  advance(until: number): void {
    const { generator, entries, starts, counts, rates, waits, aliases } = this;
    const { targets } = this.network;
    const { d, lambda } = this.rules;
    const { source = -1 } = this.hooks;
    const isContact = this.rules.process === 'contact';
    const [leaving, perLambda, perD, span] = [1 + d, 1 / lambda, 1 / d, until - this.clock];
    let rate = this.rate;
    let elapsed = 0;
    let first = 0;
    let second = 0;
    let alone = 0;
    let changes = 0;
    let steps = 0;
    do {
      let rest = generator.uniform() * rate;
      let group = 0;
      for (
        let share;
        rest >= (share = counts[group] * rates[group]) && group < CLASSES - 1;
        group++
      )
        rest -= share;
      rest *= waits[group];
      const index = rest | 0;
      // Rounding alone can put it past the end.
      if (index < counts[group]) {
        const at = starts[group] + ENTRY * index;
        const degree = entries[at + 2];
        rest = (rest - index) * rates[group];
        if (rest >= leaving) {
          const link = ((rest - leaving) * perLambda * (isContact ? degree : 1)) | 0;
          if (link < degree) changes += this.infect(targets[entries[at + 1] + link], elapsed);
        } else if (entries[at] !== source) {
          let leaves = 1;
          if (rest >= 1) {
            const link = ((rest - 1) * perD * degree) | 0;
            const place = entries[at + 1] + link;
            const isAliased = aliases !== undefined && generator.int32() >>> 1 > aliases[2 * place];
            leaves =
              link < degree
                ? this.infect(isAliased ? aliases[2 * place + 1] : targets[place], elapsed)
                : 0;
          }
          changes += leaves;
          if (leaves === 1) {
            if (this.count > 1) this.heal(group, at);
            else this.restart(group, at);
          }
        }
      }
      const { count } = this;
      rate = count * leaving + lambda * this.links;
      const wait = 1 / rate;
      elapsed += wait;
      first += count * wait;
      second += count * wait * count;
      if (count === 1) alone += wait;
    } while (elapsed < span && ++steps < MOST_STEPS);
    this.clock += elapsed;
    const { sums } = this;
    [sums[0], sums[1], sums[2], sums[3], sums[4]] = [elapsed, first, second, alone, changes];
  }

  private heal(group: number, at: number): void {
    const { entries } = this;
    const last = this.starts[group] + ENTRY * --this.counts[group];
    this.cells[entries[at]] = group << CLASS_SHIFT;
    entries[at] = entries[last];
    entries[at + 1] = entries[last + 1];
    entries[at + 2] = entries[last + 2];
    this.count--;
    this.links -= this.bounds[group];
  }

  /** With nothing to go on from, the last node stays infected. */
  private restart(group: number, at: number): void {
    const nodes = this.hooks.revive?.();
    if (!nodes) return;
    this.heal(group, at);
    for (let i = 0; i < nodes.length; i++) this.infect(nodes[i]);
  }
}
