import type { Xoshiro } from '@episweep/core';
import { biasedSteps } from '../graph/diffusion.js';
import type { Network } from '../graph/network.js';
import { Infected, KERNEL, type Steps } from './infected.js';
import { readBiasedTargets, readOffsets, readTargets } from './look-up.js';
import type { Rules } from './parameters.js';

/** Few enough that sums over time keep their digits, and that a run can often be saved. */
const MOST_BATCHES: number = 1 << 15;

/** The words of the kernel's generator, which come first in `state`. */
const GENERATOR_WORDS: number = 16;

export interface Hooks {
  /** A node that neither heals nor moves. */
  readonly source?: number;
  /** An infection has reached this node, which may have been infected already. */
  reached?(node: number, time: number): void;
  /** The last infected node has healed. Returns the nodes to go on from, or nothing to keep that one. */
  revive?(): Int32Array | undefined;
}

/**
 * SIS with diffusion, exactly, by steps of which some do nothing.
 *
 * Each degree class of the infected gets a few empty places, and each place acts as if it had the
 * class's largest degree. A step that falls on an empty place, or on a link that is not there, does
 * nothing. So hubs cost nothing extra, and the total rate stays the same until a class overflows. That
 * lets a batch of steps be drawn ahead, and their misses of the cache overlap.
 *
 * A step takes its mean time rather than a random one. That leaves every average over time, and
 * every mean waiting time, as it is, with less noise and no logarithm.
 *
 * WebAssembly draws and plays the steps. Their links are looked up here, because the graph lies in
 * memory that threads share.
 */
export class Contagion {
  readonly infected: Infected;
  clock: number = 0;
  /** Of the last `advance`: its time; the integrals of n, n² and [n = 1] over it; its changes of state. */
  readonly sums: Float64Array;
  /**
   * The generator and the plan. A plan outlasts a stop, because the state at a stop would not be a fair
   * sample if stopping changed what happens.
   */
  readonly state: Int32Array;

  private readonly steps: Steps;
  private readonly aliases: Int32Array | undefined;
  // These are described in assembly/memory.ts.
  private readonly nodes: Int32Array;
  private readonly queries: Int32Array;

  constructor(
    private readonly network: Network,
    rules: Rules,
    generator: Xoshiro,
    private readonly hooks: Hooks,
  ) {
    const { steps, buffer } = (this.infected = new Infected(network, rules));
    const at = (name: string): number => KERNEL.constant(name);
    this.steps = steps;
    this.sums = new Float64Array(buffer, at('SUMS'), 5);
    this.state = new Int32Array(buffer, 0, at('SAVED_BYTES') / 4);
    this.nodes = new Int32Array(buffer, at('NODES'), at('LONGEST_BATCH'));
    this.queries = new Int32Array(buffer, at('QUERIES'), 2 * at('LONGEST_BATCH'));
    this.aliases = rules.diffusion === 'biased' && rules.d > 0 ? biasedSteps(network) : undefined;
    generator.fill(this.state, GENERATOR_WORDS);
    if (hooks.source !== undefined) steps.pin(hooks.source);
  }

  /**
   * Runs towards the time `until`. Returns true once the present state is the one that holds then,
   * with the clock just short of it, and false for a pause on the way.
   */
  advance(until: number): boolean {
    const { sums, steps } = this;
    const span = until - this.clock;
    sums.fill(0);
    if (this.state[GENERATOR_WORDS] > 0) steps.layOut();
    let batches = 0;
    for (; batches < MOST_BATCHES; batches++) {
      const count = steps.draw(span);
      if (count <= 0) break;
      this.lookUp(0, count);
      let played = steps.play(0, count);
      for (; played >= 0 && played < count; played = steps.play(played, count)) {
        steps.pickNodes(played, played + 1);
        this.lookUp(played, played + 1);
      }
      if (this.hooks.reached) this.report(played < 0 ? ~played : played);
      if (played < 0 && steps.infectedCount() === 0) this.restart(this.nodes[~played - 1] - 1);
    }
    this.clock += sums[0];
    return batches < MOST_BATCHES;
  }

  /** Finds the far end of each step's link. */
  private lookUp(start: number, end: number): void {
    const { steps, queries, aliases } = this;
    const { offsets, targets } = this.network;
    readOffsets(offsets, queries, start, end);
    steps.pickLinks(start, end);
    if (aliases) readBiasedTargets(targets, aliases, queries, start, end);
    else readTargets(targets, queries, start, end);
    steps.pickTargets(start, end);
  }

  private report(played: number): void {
    const wait = this.steps.stepTime();
    for (let step = 0; step < played; step++) {
      const time = this.clock + this.sums[0] - (played - 1 - step) * wait;
      if (this.queries[step] > 0) this.hooks.reached?.(this.queries[step] - 1, time);
    }
  }

  private restart(last: number): void {
    const nodes = this.hooks.revive?.();
    if (!nodes) return this.infected.add(last);
    for (let i = 0; i < nodes.length; i++) this.infected.add(nodes[i]);
  }
}
