import type { Xoshiro } from '@episweep/core';
import { biasedSteps } from '../graph/diffusion.js';
import type { Network } from '../graph/network.js';
import { ENTRY, Infected, MOST_CLASSES } from './infected.js';
import type { Rules } from './parameters.js';

/** Steps drawn ahead at once. A small epidemic changes too fast for so many. */
const LONGEST_BATCH: number = 128;
const SHORTEST_BATCH: number = 8;

/** Empty places in a class, enough that a batch seldom fills them. */
const MOST_SLACK: number = 16;

/** The classes share the values of a 31-bit random number, each rounded up to whole ones. */
const VALUES: number = 0x80000000;

/** Few enough that sums over time keep their digits, and that a run can often be saved. */
const MOST_BATCHES: number = 1 << 15;

export interface Hooks {
  /** A node that neither heals nor moves. */
  readonly source?: number;
  infected?(node: number, time: number): void;
  /** The last infected node is about to heal. Returns the nodes to go on from. */
  revive?(): Int32Array | undefined;
}

/**
 * SIS with diffusion, exactly, by steps of which some do nothing.
 *
 * Each class of the infected gets a few empty places, and each place acts as if it had the class's
 * largest degree. A step that falls on an empty place, or on a link that is not there, does nothing.
 * So hubs cost nothing extra, and the total rate stays the same until a class overflows. That lets a
 * batch of steps be drawn ahead, and their misses of the cache overlap.
 *
 * A step takes its mean time rather than a random one. That leaves every average over time, and
 * every mean waiting time, as it is, with less noise and no logarithm.
 */
export class Contagion {
  readonly infected: Infected;
  clock: number = 0;
  /** Of the last `advance`: its time; the integrals of n, n² and [n = 1] over it; its changes of state. */
  readonly sums: Float64Array = new Float64Array(5);

  /**
   * The steps left until the next plan, and then each class's places. A plan outlasts a stop, because
   * the state at a stop would not be a fair sample if stopping changed what happens.
   */
  readonly plan: Int32Array = new Int32Array(1 + MOST_CLASSES);

  /** For each class: a place's rate and its inverse, the places, and the last random value before its own. */
  private readonly rates: Float64Array;
  private readonly waits: Float64Array;
  private readonly places: Int32Array = this.plan.subarray(1);
  private readonly lasts: Int32Array = new Int32Array(32).fill(VALUES - 1).fill(-1, 0, 1);
  /** The rate that one random value stands for. */
  private unit: number = 0.5;
  /** For each step: its class, its place, and a number below the place's rate that says what it does. */
  private readonly groups: Int32Array = new Int32Array(LONGEST_BATCH);
  private readonly indices: Int32Array = new Int32Array(LONGEST_BATCH);
  private readonly deeds: Float64Array = new Float64Array(LONGEST_BATCH);
  private readonly words: Int32Array = new Int32Array(2 * LONGEST_BATCH);
  private readonly ahead: Int32Array = new Int32Array(LONGEST_BATCH);
  /** What turns a deed into a link. Kept as doubles, whatever numbers the rules have. */
  private readonly scales: Float64Array;
  private readonly isContact: boolean;
  private readonly aliases: Int32Array | undefined;
  private readonly source: number;

  constructor(
    private readonly network: Network,
    { process, diffusion, d, lambda }: Rules,
    private readonly generator: Xoshiro,
    private readonly hooks: Hooks,
  ) {
    this.isContact = process === 'contact';
    this.infected = new Infected(network, this.isContact);
    this.rates = Float64Array.from(this.infected.bounds, (bound) => 1 + d + lambda * bound);
    this.waits = this.rates.map((rate) => 1 / rate);
    this.scales = Float64Array.of(1 + d, lambda > 0 ? 1 / lambda : 0, d > 0 ? 1 / d : 0);
    this.aliases = diffusion === 'biased' && d > 0 ? biasedSteps(network) : undefined;
    this.source = hooks.source ?? -1;
  }

  /**
   * Runs towards the time `until`. Returns true once the present state is the one that holds then,
   * with the clock just short of it, and false for a pause on the way.
   */
  advance(until: number): boolean {
    const { sums, plan } = this;
    const span = until - this.clock;
    sums.fill(0);
    if (plan[0] > 0) this.layOut();
    let batches = 0;
    for (; batches < MOST_BATCHES; batches++) {
      if (plan[0] === 0) this.replan();
      const steps = Math.min(plan[0], (span - sums[0]) * this.unit * VALUES) | 0;
      if (steps <= 0) break;
      this.fetch(this.draw(steps));
      this.play(steps);
    }
    this.clock += sums[0];
    return batches < MOST_BATCHES;
  }

  private replan(): void {
    const { places } = this;
    const { count, classes, counts, sizes } = this.infected;
    this.plan[0] = Math.min(LONGEST_BATCH, SHORTEST_BATCH + (count >> 2));
    for (let group = 0; group < classes; group++)
      places[group] = Math.min(
        sizes[group],
        counts[group] + Math.min(MOST_SLACK, (counts[group] + 3) >> 2),
      );
    this.layOut();
  }

  /** Shares the random values out among the places. */
  private layOut(): void {
    const { places, lasts, rates } = this;
    const { classes } = this.infected;
    let rate = 0;
    for (let group = 0; group < classes; group++) rate += places[group] * rates[group];
    const values = (VALUES - 2 * MOST_CLASSES) / rate;
    this.unit = 1 / values;
    for (let group = 0; group + 1 < classes; group++)
      lasts[group + 1] = lasts[group] + ((places[group] * rates[group] * values) | 0) + 1;
  }

  /** No branch here depends on chance. It also lists the links that the steps will probably try. */
  private draw(steps: number): number {
    const { words, lasts, rates, waits, groups, indices, deeds, unit, scales, ahead } = this;
    const { classes, entries, starts } = this.infected;
    const widest = classes > 16 ? 16 : classes > 8 ? 8 : 4;
    this.generator.fill(words, 2 * steps);
    const leaving = scales[0];
    const perLambda = scales[1];
    const perD = scales[2];
    let count = 0;
    for (let step = 0; step < steps; step++) {
      const value = words[2 * step] >>> 1;
      let group = 0;
      for (let half = widest; half > 4; half >>= 1)
        group += half & ((lasts[group + half] - value) >> 31);
      group += 4 & ((lasts[group + 4] - value) >> 31);
      group += 2 & ((lasts[group + 2] - value) >> 31);
      group += 1 & ((lasts[group + 1] - value) >> 31);
      const place =
        (value - lasts[group] - 0.5 + words[2 * step + 1] / 0x100000000) * unit * waits[group];
      const index = place | 0;
      const deed = (place - index) * rates[group];
      groups[step] = group;
      indices[step] = index;
      deeds[step] = deed;

      const at = starts[group] + ENTRY * index;
      const degree = entries[at + 2];
      // Each is the link plus one, so that it is 0 or less for a step of an earlier kind.
      let link = ((deed - leaving) * perLambda + 1) | 0;
      if (perD > 0)
        link = (link & (-link >> 31)) | (((deed - 1) * perD * degree + 1) & ((link - 1) >> 31));
      ahead[count] = entries[at + 1] + link - 1;
      count += (-link & (link - 1 - degree)) >>> 31;
    }
    return count;
  }

  /** Reads the far ends of those links, only to have them in the cache. */
  private fetch(count: number): void {
    const { ahead } = this;
    const { cells } = this.infected;
    const { offsets, targets } = this.network;
    for (let i = 0; i < count; i++) ahead[i] = targets[ahead[i]];
    for (let i = 0; i < count; i++) ahead[i] = cells[ahead[i]] ^ offsets[ahead[i]];
  }

  /** Stops early when the plan no longer holds. */
  private play(steps: number): void {
    const {
      infected,
      groups,
      indices,
      deeds,
      places,
      scales,
      aliases,
      sums,
      hooks,
      source,
      isContact,
    } = this;
    const { entries, starts, counts } = infected;
    const { targets } = this.network;
    const leaving = scales[0];
    const wait = 1 / (this.unit * VALUES);
    let first = 0;
    let second = 0;
    let alone = 0;
    let changes = 0;
    let step = 0;
    let end = steps;
    for (; step < end; step++) {
      const { count } = infected;
      first += count;
      second += count * count;
      alone += (count - 2) >>> 31;
      const group = groups[step];
      if (indices[step] >= counts[group]) continue;
      const at = starts[group] + ENTRY * indices[step];
      const deed = deeds[step];
      const stays = deed >= leaving;
      if (!stays && entries[at] === source) continue;
      if (deed >= 1) {
        const degree = entries[at + 2];
        const link =
          (stays
            ? (deed - leaving) * scales[1] * (isContact ? degree : 1)
            : (deed - 1) * scales[2] * degree) | 0;
        if (link >= degree) continue;
        const place = entries[at + 1] + link;
        const isAliased =
          aliases !== undefined && !stays && this.generator.int32() >>> 1 > aliases[2 * place];
        const target = isAliased ? aliases[2 * place + 1] : targets[place];
        const joined = infected.add(target);
        if (joined < 0) continue;
        hooks.infected?.(target, this.clock + sums[0] + (step + 1) * wait);
        if (counts[joined] > places[joined]) end = 0;
      }
      changes++;
      if (stays) continue;
      if (infected.count > 1) {
        infected.remove(group, at);
      } else {
        this.restart(group, at);
        end = 0;
      }
    }
    this.plan[0] = end === 0 ? 0 : this.plan[0] - steps;
    sums[0] += step * wait;
    sums[1] += first * wait;
    sums[2] += second * wait;
    sums[3] += alone * wait;
    sums[4] += changes;
  }

  /** With nothing to go on from, the last node stays infected. */
  private restart(group: number, at: number): void {
    const nodes = this.hooks.revive?.();
    if (!nodes) return;
    this.infected.remove(group, at);
    for (let i = 0; i < nodes.length; i++) this.infected.add(nodes[i]);
  }
}
