// Runs SIS with diffusion on a network, one batch of steps after another. The kernel draws and plays the
// steps, by the method that assembly/contagion.ts explains.
import type { Xoshiro } from '@episweep/model';
import { biasedAliasTables, type Network, nodeCount } from '@episweep/space';
import { classify } from './classes.js';
import { copyBytes, copyGraph, MOST_COPY_BYTES } from './graph-copy.js';
import { Infected } from './infected.js';
import { running, SIS_KERNEL, type SisKernel } from './kernel.js';
import { SharedGraph } from './look-up.js';
import type { Rules } from './parameters.js';

/** Batches in one call of the kernel: few enough that sums over time keep their digits, and a run can often be saved. */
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
  /** The last infected node has healed. Returns a saved configuration to go on from, or nothing to keep that node. */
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
  /** Undefined if the kernel has a copy of the graph. */
  private readonly sharedGraph: SharedGraph | undefined;
  /** For each step of the batch, its node's number plus one. */
  private readonly nodes: Int32Array;
  /** The batch's two query rows. After a batch, the first has each step's target plus one, or 0 for none. */
  private readonly queries: Int32Array;

  /** `mostCopyBytes` changes no result. */
  constructor(
    network: Network,
    rules: Rules,
    generator: Xoshiro,
    private readonly hooks: Hooks,
    mostCopyBytes: number = MOST_COPY_BYTES,
  ) {
    const constant = (name: string): number => SIS_KERNEL.constant(name);
    const aliases =
      rules.diffusion === 'biased' && rules.d > 0 ? biasedAliasTables(network) : undefined;
    const bytes = copyBytes(network, aliases);
    const isCopied = bytes <= mostCopyBytes;
    const classes = classify(network, rules, constant('MOST_CLASSES'), hooks.source);
    this.infected = new Infected(nodeCount(network), classes, isCopied ? bytes : 0);
    const { kernel, memory, end } = this.infected;
    this.kernel = kernel;
    this.sums = new Float64Array(memory, constant('INTEGRALS'), 5);
    this.state = new Int32Array(memory, constant('SNAPSHOT'), constant('SNAPSHOT_BYTES') / 4);
    this.nodes = new Int32Array(memory, constant('NODE_ROW'), constant('LONGEST_BATCH'));
    this.queries = new Int32Array(memory, constant('QUERY_ROW'), 2 * constant('LONGEST_BATCH'));
    if (isCopied) copyGraph(network, aliases, this.infected, end);
    else this.sharedGraph = new SharedGraph(network, aliases, this.queries);
    for (let word = 0; word < GENERATOR_WORDS; word++) this.state[word] = generator.int32();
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
    running.graph = this.sharedGraph;
    // A watched epidemic is played batch by batch. Any other comes back here only when it dies.
    const batches = this.hooks.reached ? 1 : MOST_BATCHES;
    let played = 1;
    for (let calls = 0; played > 0 && calls < MOST_BATCHES; calls++) {
      played = kernel.run(duration, batches);
      if (this.hooks.reached) this.reportTargets(played);
      if (played > 0 && kernel.infectedCount() === 0) this.revive(this.nodes[played - 1] - 1);
      else if (batches > 1) break;
    }
    // Let go of the graph, which may be large.
    running.graph = undefined;
    this.clock += sums[0];
    return played === 0;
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
    const saved = this.hooks.revive?.();
    if (saved) this.infected.restore(saved);
    else this.infected.add(lastHealed);
  }
}
