// The fast engine for most definitions in continuous time: those made only of attempts (attempts.ts) and
// delays. assembly/attempts.ts plays them, and keeps the population up to date in its own memory.
import { SUMS } from '@episweep/experiments';
import { hasMobility } from '../../settings.js';
import { Delays } from '../delays.js';
import { Epidemic, type Setting, type Timer } from '../epidemic.js';
import { FIRST } from '../population.js';
import type { Attempt, Methods } from './attempts.js';
import {
  type AttemptKernel,
  type Caller,
  type Instance,
  KERNEL,
  MOST_KERNEL_BYTES,
  type Needs,
  partsOf,
  running,
  SPARE_PLACES,
  startKernel,
} from './kernel-memory.js';
import { SAME_TIME } from './timers.js';
import { type Window, Windows } from './windows.js';

const KINDS: Readonly<Record<Attempt['kind'], number>> = { own: 0, link: 1, swap: 2 };

/** The kernel finds a link's bits with 32 bits, and picks a place in a list with 24. */
const MOST_ENDS: number = 1 << 27;
const MOST_NODES: number = (1 << 24) - 16;

/** The limits of the kernel's tables. */
const [MOST_STATES, MOST_ATTEMPTS_OF_ONE, MOST_CLASSES] = [32, 8, 512];

/** The states that make attempts, and the infected ones, which the kernel finds in its lists. */
function listedStates({ rates }: Setting, { attempts }: Methods): number[] {
  const infected = rates.rules.infected.map((stock) => FIRST + stock);
  return [...new Set([...attempts.map(({ actor }) => actor), ...infected])];
}

function needsOf(setting: Setting, methods: Methods): Needs {
  const { rates, space } = setting;
  const { attempts } = methods;
  const listed = listedStates(setting, methods);
  const hasTimers = rates.delays.length > 0;
  const hasSwaps = attempts.some(({ kind }) => kind === 'swap');
  const isBiased = hasSwaps && rates.point.diffusion === 'biased' && !space.isRegular;
  const changesListed = attempts.some(({ kind, from }) => kind === 'link' && listed.includes(from));
  return {
    listed: listed.length,
    chanceTables: attempts.filter(({ chances }) => chances).length,
    isIndexed: hasTimers || isBiased || changesListed || (hasSwaps && listed.length > 1),
    hasTimers,
    isBiased,
  };
}

export function suitsKernel(setting: Setting, methods: Methods): boolean {
  const { rates, space } = setting;
  const { attempts, counted, classes } = methods;
  const listed = listedStates(setting, methods);
  const parts = partsOf(space, classes, needsOf(setting, methods));
  return (
    counted.length === 0 &&
    !hasMobility(rates.point) &&
    !(space.weights && rates.point.d > 0) &&
    // A first stock that acts must be listed whole from the start.
    (!listed.includes(FIRST) || rates.isRestless(0)) &&
    space.targets.length <= MOST_ENDS &&
    space.nodes <= MOST_NODES &&
    Object.values(parts).reduce((sum, bytes) => sum + bytes) <= MOST_KERNEL_BYTES &&
    FIRST + rates.stockCount < MOST_STATES &&
    listed.length * classes.sizes.length <= MOST_CLASSES &&
    listed.every((a) => attempts.filter(({ actor }) => actor === a).length <= MOST_ATTEMPTS_OF_ONE)
  );
}

export class KernelEvents extends Epidemic implements Caller {
  private readonly kernel: AttemptKernel;
  private readonly seed: Int32Array;
  /** The kernel's `RunState` after its sums: two times, and three counts. */
  private readonly censusTimes: Float64Array;
  private readonly censusCounts: Int32Array;
  private readonly edgeLog: Int32Array;
  private readonly handed: Float64Array;
  private readonly infectedLists: { state: number; degreeClass: number; list: Int32Array }[] = [];
  /** The address of each attempt in the kernel. */
  private readonly attemptRecords: readonly number[];
  private readonly delays: Delays | undefined;
  private readonly windows: Windows;
  private window: Window;
  private windowIndex: number = 0;

  constructor(setting: Setting, methods: Methods) {
    const { rates, space, workspace, generator } = setting;
    const { attempts, classes } = methods;
    const needs = needsOf(setting, methods);
    const instance = workspace.get(`kernel ${classes.isShared} ${JSON.stringify(needs)}`, () =>
      startKernel(space, classes, needs),
    );
    const { kernel, memory, states, seen } = instance;
    const length = FIRST + rates.stockCount;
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
    this.seed = new Int32Array(memory, KERNEL.constant('GENERATORS'), 32);
    this.censusTimes = new Float64Array(memory, census + 8 * SUMS.length, 2);
    this.censusCounts = new Int32Array(memory, census + 8 * SUMS.length + 16, 3);
    this.edgeLog = new Int32Array(memory, KERNEL.constant('EDGE_LOG'));
    this.handed = new Float64Array(memory, KERNEL.constant('HANDED'), 1);
    if (needs.hasTimers) this.delays = new Delays(rates.delays, rates.stockCount, generator);

    kernel.forgetRules();
    this.attemptRecords = this.addAttempts(instance, attempts);
    this.addLists(instance, methods);
    kernel.setCounted(attempts.find(({ chances }) => chances)?.actor ?? -1, instance.counts);
    const isTimed = attempts.some(({ timed }) => timed);
    kernel.setThinning(isTimed);
    this.windows = new Windows(rates, methods);
    this.window = this.enterWindow(0);
    const { stopsAtExtinction, keepsSums = false } = setting;
    kernel.setRun(
      seen.byteOffset,
      space.nodes,
      stopsAtExtinction,
      keepsSums,
      rates.point.dilution === 0 && !isTimed,
    );
    this.reseed();
  }

  advance(until: number): void {
    const { kernel, population } = this;
    running.caller = this;
    for (;;) {
      const { end } = this.window;
      const stepsUntil = Math.min(end, until);
      const timersUntil = Math.min(end, until * SAME_TIME);
      while (kernel.isBusy(stepsUntil, timersUntil)) {
        this.runKernel(stepsUntil, timersUntil);
        if (this.setting.stopsAtExtinction && population.infected === 0) {
          this.clock = population.lastChange;
          return;
        }
      }
      if (end > until) break;
      this.window = this.enterWindow(this.windowIndex + 1);
      kernel.begin(end);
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

  drawDelay(state: number): number {
    const timer = (this.delays as Delays).draw(state);
    this.handed[0] = timer.wait;
    return timer.to;
  }

  findRate(id: number): void {
    this.handed[0] = this.windows.rateOf(id, this.handed[0]);
  }

  protected enlist(timerOf: (i: number) => Timer | undefined): void {
    const { kernel, delays, clock } = this;
    const { states, seen, seenCount } = this.population;
    if (this.windowIndex > 0) this.window = this.enterWindow(0);
    for (let i = 0; i < seenCount; i++) {
      kernel.enlist(seen[i] + 1);
      if (delays === undefined) continue;
      const { to, wait } = timerOf(i) ?? delays.draw(states[seen[i]]);
      if (to !== 0) kernel.setTimer(seen[i] + 1, to, Math.max(Number.MIN_VALUE, clock + wait));
    }
    kernel.begin(clock);
  }

  protected unlist(): void {
    this.kernel.unlist();
  }

  protected override readTimer(node: number, timer: Timer): void {
    timer.to = this.kernel.destinationOf(node + 1);
    timer.wait = timer.to && Math.max(0, this.kernel.dueOf(node + 1) - this.clock);
  }

  private addAttempts({ memory, chanceTables }: Instance, attempts: readonly Attempt[]): number[] {
    let free = chanceTables;
    return attempts.map(({ actor, kind, from, to, chances }, id) => {
      const address = chances ? free : 0;
      if (chances) new Float64Array(memory, address, chances.length).set(chances);
      free += chances?.byteLength ?? 0;
      return this.kernel.addAttempt(id, actor, KINDS[kind], from, to, address);
    });
  }

  private addLists({ memory, lists }: Instance, methods: Methods): void {
    const { kernel, setting } = this;
    const { isInfected } = this.population;
    const { sizes, links } = methods.classes;
    isInfected.forEach((flag, state) => {
      if (flag === 1) kernel.markInfected(state);
      const delays = setting.rates.delays.filter(({ from }) => FIRST + from === state);
      const [{ mean = 0, sd = 0, to = 0 } = {}] = delays;
      kernel.setDelay(state, delays.length > 1 || sd > 0 ? -1 : mean, FIRST + to);
    });
    let address = lists;
    for (const state of listedStates(setting, methods))
      sizes.forEach((size, degreeClass) => {
        kernel.addClass(state, degreeClass, address, size, links[degreeClass]);
        if (isInfected[state] === 1)
          this.infectedLists.push({
            state,
            degreeClass,
            list: new Int32Array(memory, address, size),
          });
        address += 4 * (size + SPARE_PLACES);
      });
  }

  private enterWindow(index: number): Window {
    const { attemptRecords } = this;
    const window = this.windows.at((this.windowIndex = index), this.population.totals);
    for (let i = 0; i < attemptRecords.length; i++)
      this.kernel.setRate(attemptRecords[i], window.floors[i], window.ceilings[i]);
    return window;
  }

  private runKernel(until: number, timersUntil: number): void {
    const { population, censusTimes: times, censusCounts: counts } = this;
    times[0] = population.summedUntil;
    times[1] = population.lastChange;
    counts[0] = population.infected;
    counts[1] = population.seenCount;
    counts[2] = population.unseenEmpties;
    const onEdges = this.kernel.run(until, timersUntil);
    population.summedUntil = times[0];
    population.lastChange = times[1];
    population.infected = counts[0];
    population.seenCount = counts[1];
    population.unseenEmpties = counts[2];
    for (let i = 0; i < onEdges; i++) population.onInfected?.(this.edgeLog[i]);
  }
}
