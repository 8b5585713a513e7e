// Runs SIS with diffusion on a network, one batch of steps after another. The kernel draws and plays the
// steps, by the method that assembly/contagion.ts explains. Their links are looked up here, because the
// graph lies in memory that threads share and the kernel cannot read.
import type { Xoshiro } from '@episweep/model';
import { biasedAliasTables, type Network } from '@episweep/space';
import { Infected } from './infected.js';
import { SIS_KERNEL, type SisKernel } from './kernel.js';
import { readBiasedTargets, readOffsets, readTargets } from './look-up.js';
import type { Rules } from './parameters.js';

/** Batches in one `advance`: few enough that sums over time keep their digits, and a run can often be saved. */
const MOST_BATCHES: number = 1 << 15;

/** `state` starts with this many words of the kernel's generator. */
const GENERATOR_WORDS: number = 16;

/** Then comes the number of steps that the plan has left. */
const STEPS_LEFT: number = GENERATOR_WORDS;

/** How an experiment departs from the plain rules, or watches them. */
export interface Hooks {
  /** A node that neither heals nor moves. */
  readonly source?: number;
  /** An infection has reached this node, which may have been infected already. */
  reached?(node: number, time: number): void;
  /** The last infected node has healed. Returns the nodes to go on from, or nothing to keep that one. */
  revive?(): Int32Array | undefined;
}

/**
 * One SIS epidemic on a network. The kernel draws its steps from a "plan", which gives each degree
 * class places for its infected nodes and a few spare ones, and holds for a number of steps.
 */
export class Contagion {
  readonly infected: Infected;
  clock: number = 0;
  /**
   * Sums over the last `advance`, with n the number of infected nodes: the time, ∫ n dt, ∫ n² dt, the time
   * spent at n = 1, and the number of events.
   */
  readonly sums: Float64Array;
  /**
   * What a snapshot needs beside the clock and the infected nodes: the kernel's generator and its plan.
   * The plan is kept from one `advance` to the next. If stopping changed what happens, the state at a stop
   * would not be a fair sample.
   */
  readonly state: Int32Array;

  private readonly kernel: SisKernel;
  /** The alias tables of biased swaps, if there are any. */
  private readonly aliases: Int32Array | undefined;
  /** For each step of the batch, its node's number plus one. */
  private readonly nodes: Int32Array;
  /** The batch's two query rows. After `lookUp`, the first has each step's target plus one, or 0 for none. */
  private readonly queries: Int32Array;

  constructor(
    private readonly network: Network,
    rules: Rules,
    generator: Xoshiro,
    private readonly hooks: Hooks,
  ) {
    const { kernel, memory } = (this.infected = new Infected(network, rules));
    const constant = (name: string): number => SIS_KERNEL.constant(name);
    this.kernel = kernel;
    this.sums = new Float64Array(memory, constant('INTEGRALS'), 5);
    this.state = new Int32Array(memory, constant('SNAPSHOT'), constant('SNAPSHOT_BYTES') / 4);
    this.nodes = new Int32Array(memory, constant('NODE_ROW'), constant('LONGEST_BATCH'));
    this.queries = new Int32Array(memory, constant('QUERY_ROW'), 2 * constant('LONGEST_BATCH'));
    this.aliases =
      rules.diffusion === 'biased' && rules.d > 0 ? biasedAliasTables(network) : undefined;
    for (let word = 0; word < GENERATOR_WORDS; word++) this.state[word] = generator.int32();
    if (hooks.source !== undefined) kernel.setSource(hooks.source);
  }

  /**
   * Runs towards the time `until`. Returns true if the next step would pass that time, so that the present
   * state is the state at `until`. Returns false if it only paused on the way.
   */
  advance(until: number): boolean {
    const { sums, kernel } = this;
    const duration = until - this.clock;
    sums.fill(0);
    // The plan may have just been restored from a snapshot.
    if (this.state[STEPS_LEFT] > 0) kernel.applyPlan();
    let batches = 0;
    for (; batches < MOST_BATCHES; batches++) {
      const steps = kernel.draw(duration);
      if (steps <= 0) break;
      this.lookUp(0, steps);
      // `play` stops at each step whose place has changed, and inverts its result if the plan has ended.
      let played = kernel.play(0, steps);
      for (; played >= 0 && played < steps; played = kernel.play(played, steps)) {
        kernel.pickNodes(played, played + 1);
        this.lookUp(played, played + 1);
      }
      if (this.hooks.reached) this.reportTargets(played < 0 ? ~played : played);
      if (played < 0 && kernel.infectedCount() === 0) this.revive(this.nodes[~played - 1] - 1);
    }
    this.clock += sums[0];
    return batches < MOST_BATCHES;
  }

  /** Finds the target of each step from `start` up to `end`. */
  private lookUp(start: number, end: number): void {
    const { kernel, queries, aliases } = this;
    const { offsets, targets } = this.network;
    readOffsets(offsets, queries, start, end);
    kernel.pickLinks(start, end);
    if (aliases) readBiasedTargets(targets, aliases, queries, start, end);
    else readTargets(targets, queries, start, end);
    kernel.pickTargets(start, end);
  }

  /** Calls `reached` for each played step that had a target. */
  private reportTargets(played: number): void {
    const stepTime = this.kernel.stepTime();
    for (let step = 0; step < played; step++) {
      const time = this.clock + this.sums[0] - (played - 1 - step) * stepTime;
      if (this.queries[step] > 0) this.hooks.reached?.(this.queries[step] - 1, time);
    }
  }

  private revive(lastHealed: number): void {
    const nodes = this.hooks.revive?.();
    if (!nodes) return this.infected.add(lastHealed);
    for (let i = 0; i < nodes.length; i++) this.infected.add(nodes[i]);
  }
}
