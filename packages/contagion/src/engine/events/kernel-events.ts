// The fast engine for the most common definitions in continuous time: those made only of attempts at
// constant rates (attempts.ts), such as SIS, SIR, SEIR and SIRS. assembly/attempts.ts plays them, and
// keeps the population up to date in its own memory.
import { SUMS } from '@episweep/experiments';
import { Kernel } from '@episweep/model';
import type { Space } from '@episweep/space';
import { WASM } from '../../generated/attempts.js';
import { hasMobility } from '../../settings.js';
import { Epidemic, type Setting } from '../epidemic.js';
import { FIRST } from '../population.js';
import type { Attempt, Methods } from './attempts.js';

/** What assembly/attempts.ts exports. Each function is described where it is defined. */
interface AttemptKernel {
  setSpace(states: number, kinds: number, offsets: number, targets: number, degree: number): void;
  forgetRules(): void;
  addClass(state: number, degreeClass: number, list: number, size: number, links: number): void;
  addAttempt(actor: number, kind: number, from: number, to: number, rate: number): void;
  setChance(actor: number, neighbours: number, chance: number): void;
  markInfected(state: number): void;
  setRun(seen: number, nodes: number, stopsAtExtinction: boolean, keepsSums: boolean): void;
  reseed(): void;
  enlist(node: number): void;
  unlist(): void;
  begin(time: number): void;
  run(until: number): number;
  nextTime(): number;
  listedIn(state: number, degreeClass: number): number;
}

const KERNEL: Kernel<AttemptKernel> = new Kernel(WASM);
const KINDS: Readonly<Record<Attempt['kind'], number>> = { own: 0, link: 1, swap: 2 };

/** Each thread has its own copy of a network, so a larger one is left to the engine that shares it. */
const MOST_ENDS: number = 1 << 24;

/** The kernel picks a place in a list with 24 bits. */
const MOST_NODES: number = (1 << 24) - 16;
const MOST_LISTED: number = 1 << 26;

/** The limits of the kernel's tables. */
const [MOST_STATES, MOST_ATTEMPTS_OF_ONE, MOST_CLASSES] = [16, 6, 128];

/** The kernel may write just beyond the end of a list. */
const SPARE_PLACES: number = 2;

const actorsOf = (attempts: readonly Attempt[]): number[] => [
  ...new Set(attempts.map(({ actor }) => actor)),
];

export function suitsKernel({ rates, space }: Setting, { attempts, counted }: Methods): boolean {
  const { point } = rates;
  const actors = actorsOf(attempts);
  // The kernel does not know where in its lists a node is, so it can only change a neighbour that is in none.
  const changesOnlyIdle = attempts.every(({ kind, from }) =>
    kind === 'swap'
      ? actors.length === 1 && (point.diffusion === 'simple' || space.isRegular)
      : kind === 'own' || !actors.includes(from),
  );
  return (
    changesOnlyIdle &&
    counted.length + rates.delays.length === 0 &&
    attempts.every(({ timed }) => !timed) &&
    !hasMobility(point) &&
    !space.weights &&
    // The kernel finds the infected in its lists, and draws no first stock that acts.
    rates.rules.infected.every((stock) => actors.includes(FIRST + stock)) &&
    !actors.includes(FIRST) &&
    space.targets.length <= MOST_ENDS &&
    space.nodes <= MOST_NODES &&
    space.nodes * actors.length <= MOST_LISTED &&
    FIRST + rates.stockCount < MOST_STATES &&
    actors.length * space.arrays.classSizes.length <= MOST_CLASSES &&
    actors.every((a) => attempts.filter(({ actor }) => actor === a).length <= MOST_ATTEMPTS_OF_ONE)
  );
}

/** A kernel with a space in its memory, and room for lists of all nodes from the address `lists` on. */
interface Instance {
  readonly kernel: AttemptKernel;
  readonly memory: ArrayBuffer;
  readonly states: Uint8Array;
  readonly seen: Int32Array;
  readonly lists: number;
}

/** In the kernel a node has its number plus one, so that 0 can stand for no node. */
function startKernel(space: Space, actors: number): Instance {
  const { nodes, lattice } = space;
  const { rows, degreeClasses, offsets, targets, classSizes } = space.arrays;
  let end = KERNEL.constant('HEAP');
  const reserve = (bytes: number): number =>
    (end += 8 * Math.ceil(bytes / 8)) - 8 * Math.ceil(bytes / 8);
  const states = reserve(nodes + 1);
  const kinds = reserve(nodes + 1);
  const offsetsAt = reserve(4 * (offsets.length + 1));
  // No node has the link −1 on a network, and on a lattice a last row of shifts by 0.
  const targetsAt = 4 + reserve(4 * (1 + targets.length + (lattice?.degree ?? 0)));
  const seen = reserve(4 * (nodes + 1));
  const lists = reserve(4 * actors * (nodes + SPARE_PLACES * classSizes.length));
  const { exports: kernel, memory } = KERNEL.start(end);
  const { buffer } = memory;
  new Uint8Array(buffer, kinds + 1, nodes).set(rows ?? degreeClasses ?? []);
  if (lattice) new Uint8Array(buffer)[kinds] = offsets.length - 1;
  new Int32Array(buffer, offsetsAt + 4, offsets.length).set(offsets);
  new Int32Array(buffer, targetsAt, targets.length).set(targets);
  new Int32Array(buffer, targetsAt - 4, 1)[0] = -1;
  kernel.setSpace(states, kinds, offsetsAt, targetsAt, lattice?.degree ?? 0);
  return {
    kernel,
    memory: buffer,
    states: new Uint8Array(buffer, states + 1, nodes),
    seen: new Int32Array(buffer, seen, nodes),
    lists,
  };
}

export class KernelEvents extends Epidemic {
  private readonly kernel: AttemptKernel;
  private readonly seed: Int32Array;
  /** The kernel's `RunState` after its sums: two times, and three counts. */
  private readonly censusTimes: Float64Array;
  private readonly censusCounts: Int32Array;
  private readonly edgeLog: Int32Array;
  private readonly infectedLists: { state: number; degreeClass: number; list: Int32Array }[] = [];

  constructor(setting: Setting, attempts: readonly Attempt[]) {
    const { space, workspace } = setting;
    const actors = actorsOf(attempts);
    const { kernel, memory, states, seen, lists } = workspace.get(
      `kernel for ${actors.length}`,
      () => startKernel(space, actors.length),
    );
    const length = FIRST + setting.rates.stockCount;
    const census = KERNEL.constant('CENSUS');
    super(setting, {
      states,
      seen,
      counts: new Int32Array(memory, KERNEL.constant('COUNTS'), length),
      peaks: new Int32Array(memory, KERNEL.constant('PEAKS'), length),
      peakTimes: new Float64Array(memory, KERNEL.constant('PEAK_TIMES'), length),
      sums: new Float64Array(memory, census, SUMS.length),
    });
    this.kernel = kernel;
    this.seed = new Int32Array(memory, KERNEL.constant('GENERATOR'), 16);
    this.censusTimes = new Float64Array(memory, census + 8 * SUMS.length, 2);
    this.censusCounts = new Int32Array(memory, census + 8 * SUMS.length + 16, 3);
    this.edgeLog = new Int32Array(memory, KERNEL.constant('EDGE_LOG'));

    kernel.forgetRules();
    for (const { actor, kind, from, to, rate, chances } of attempts) {
      kernel.addAttempt(actor, KINDS[kind], from, to, rate);
      chances?.forEach((chance, neighbours) => kernel.setChance(actor, neighbours, chance));
    }
    const { classSizes, largestDegrees } = space.arrays;
    let address = lists;
    for (const state of actors) {
      const isInfected = this.population.isInfected[state] === 1;
      if (isInfected) kernel.markInfected(state);
      classSizes.forEach((size, degreeClass) => {
        kernel.addClass(state, degreeClass, address, size, largestDegrees[degreeClass]);
        if (isInfected)
          this.infectedLists.push({
            state,
            degreeClass,
            list: new Int32Array(memory, address, size),
          });
        address += 4 * (size + SPARE_PLACES);
      });
    }
    kernel.setRun(
      seen.byteOffset,
      space.nodes,
      setting.stopsAtExtinction,
      setting.keepsSums ?? false,
    );
    this.reseed();
  }

  advance(until: number): void {
    const { kernel, population } = this;
    while (kernel.nextTime() <= until) {
      this.runKernel(until);
      if (this.setting.stopsAtExtinction && population.infected === 0) {
        this.clock = population.lastChange;
        return;
      }
    }
    population.sumUntil((this.clock = until));
  }

  visitInfected(visit: (node: number) => void): void {
    for (const { state, degreeClass, list } of this.infectedLists)
      for (let place = this.kernel.listedIn(state, degreeClass) - 1; place >= 0; place--)
        visit(list[place] - 1);
  }

  override reseed(): void {
    for (let word = 0; word < this.seed.length; word++)
      this.seed[word] = this.setting.generator.int32();
    this.kernel.reseed();
  }

  protected enlist(): void {
    const { seen, seenCount } = this.population;
    for (let i = 0; i < seenCount; i++) this.kernel.enlist(seen[i] + 1);
    this.kernel.begin(this.clock);
  }

  protected unlist(): void {
    this.kernel.unlist();
  }

  private runKernel(until: number): void {
    const { population, censusTimes: times, censusCounts: counts } = this;
    times[0] = population.summedUntil;
    times[1] = population.lastChange;
    counts[0] = population.infected;
    counts[1] = population.seenCount;
    counts[2] = population.unseenEmpties;
    const onEdges = this.kernel.run(until);
    population.summedUntil = times[0];
    population.lastChange = times[1];
    population.infected = counts[0];
    population.seenCount = counts[1];
    population.unseenEmpties = counts[2];
    for (let i = 0; i < onEdges; i++) population.onInfected?.(this.edgeLog[i]);
  }
}
