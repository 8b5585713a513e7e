// Who is in which stock, and what is measured of that. Every engine reports its changes here.
//
// Nodes are drawn lazily. At the start only the number of empty nodes is drawn, and every node without
// a seed is UNSEEN. When a node is first looked at, it is empty with the share of the unseen nodes that
// are. That is drawing without replacement, so it is exact, and costs nothing for nodes that an
// outbreak never reaches.
import { SUMS } from '@episweep/experiments';
import { CountSampler, type Xoshiro } from '@episweep/model';
import { doubled } from './workspace.js';

/** A node's state is one of the first two, or `FIRST` plus the index of its individual's stock. */
export const UNSEEN: number = 0;
export const EMPTY: number = 1;
export const FIRST: number = 2;

/** The arrays of a population that an engine may keep in its own memory. Each is described in `Population`. */
export type PopulationArrays = Pick<Population, 'states'> &
  Partial<Pick<Population, 'seen' | 'counts' | 'peaks' | 'peakTimes' | 'sums'>>;

export class Population {
  /** By node. All must be unseen at first. */
  readonly states: Uint8Array;
  /** The nodes that are not unseen, up to `seenCount`. */
  seen: Int32Array;
  seenCount: number = 0;
  /** How many of the unseen nodes are empty. */
  unseenEmpties: number = 0;
  hasFixedEmpties: boolean = false;
  individuals: number = 0;
  infected: number = 0;
  /** By state: 1 if it is an infected stock, the number in it, and its highest number with the time of that. */
  readonly isInfected: Uint8Array;
  readonly counts: Int32Array;
  readonly peaks: Int32Array;
  readonly peakTimes: Float64Array;
  /** `counts` by stock. */
  readonly totals: Int32Array;
  /** The time of the last change of stock. */
  lastChange: number = 0;
  /** The `SUMS` of a quasi-stationary run, up to the time `summedUntil`. */
  readonly sums: Float64Array;
  summedUntil: number = 0;
  /** Told of each individual that enters an infected stock, or in the kernel only of those on a lattice's edges. */
  onInfected: ((individual: number) => void) | undefined;

  constructor(
    arrays: PopulationArrays,
    stocks: number,
    infectedStocks: readonly number[],
    private readonly generator: Xoshiro,
  ) {
    this.isInfected = new Uint8Array(FIRST + stocks);
    for (const stock of infectedStocks) this.isInfected[FIRST + stock] = 1;
    this.states = arrays.states;
    this.seen = arrays.seen ?? new Int32Array(0);
    this.counts = arrays.counts ?? new Int32Array(FIRST + stocks);
    this.peaks = arrays.peaks ?? new Int32Array(FIRST + stocks);
    this.peakTimes = arrays.peakTimes ?? new Float64Array(FIRST + stocks);
    this.sums = arrays.sums ?? new Float64Array(SUMS.length);
    this.totals = this.counts.subarray(FIRST);
  }

  /** Makes every seen node unseen again. */
  clear(): void {
    const { states, seen, seenCount } = this;
    if (seenCount > states.length / 32 && !this.hasFixedEmpties) states.fill(UNSEEN);
    else for (let i = 0; i < seenCount; i++) states[seen[i]] = UNSEEN;
    this.seenCount = this.unseenEmpties = 0;
  }

  /** Gives an unseen node a state. */
  place(node: number, state: number): void {
    this.states[node] = state;
    this.noteSeen(node);
  }

  noteSeen(node: number): void {
    if (this.seenCount === this.seen.length) this.seen = doubled(this.seen);
    this.seen[this.seenCount++] = node;
  }

  /** Puts so many individuals into a state, on unseen nodes that are chosen uniformly. */
  scatter(state: number, count: number): void {
    const { states, generator } = this;
    for (let placed = 0; placed < count;) {
      const node = generator.below(states.length);
      if (states[node] !== UNSEEN) continue;
      this.place(node, state);
      placed++;
    }
  }

  /** Makes each unseen node empty with this probability. */
  dilute(dilution: number): void {
    const unseen = this.states.length - this.seenCount;
    this.unseenEmpties = new CountSampler(this.generator).binomial(unseen, dilution);
    this.individuals = this.states.length - this.unseenEmpties;
  }

  /** Draws the state of an unseen node, and returns it. */
  reveal(node: number): number {
    const isEmpty =
      this.unseenEmpties > 0 &&
      this.generator.below(this.states.length - this.seenCount) < this.unseenEmpties;
    if (isEmpty) this.unseenEmpties--;
    this.place(node, isEmpty ? EMPTY : FIRST);
    return isEmpty ? EMPTY : FIRST;
  }

  /** A node's state, which is drawn if it is unseen. */
  look(node: number): number {
    return this.states[node] || this.reveal(node);
  }

  revealAll(): void {
    for (let node = 0; node < this.states.length; node++) this.look(node);
  }

  /** Takes the empty nodes off the list of the seen, so that they stay empty through every `clear`. None may be unseen. */
  fixEmpties(): void {
    const { states, seen, seenCount } = this;
    this.hasFixedEmpties = true;
    this.seenCount = 0;
    for (let i = 0; i < seenCount; i++) if (states[seen[i]] !== EMPTY) this.noteSeen(seen[i]);
  }

  /** Counts the individuals as they now are, and starts the measurements at this time. */
  takeCensus(time: number): void {
    const { states, seen, seenCount, counts, isInfected } = this;
    counts.fill(0);
    for (let i = 0; i < seenCount; i++) counts[states[seen[i]]]++;
    counts[FIRST] = this.individuals;
    for (let state = FIRST + 1; state < counts.length; state++) counts[FIRST] -= counts[state];
    this.infected = 0;
    for (let state = FIRST; state < counts.length; state++) {
      this.infected += isInfected[state] * counts[state];
      this.peaks[state] = counts[state];
      this.peakTimes[state] = time;
    }
    this.lastChange = this.summedUntil = time;
  }

  /** Counts an individual's change of stock. Its peak is noted apart, since several changes may come at once. */
  count(individual: number, from: number, to: number, time: number): void {
    const { counts, isInfected } = this;
    this.sumUntil(time);
    counts[from]--;
    counts[to]++;
    this.infected += isInfected[to] - isInfected[from];
    this.lastChange = time;
    this.countEvent();
    if (this.onInfected !== undefined && isInfected[to] === 1) this.onInfected(individual);
  }

  /**
   * SIS with recovery at the rate 1 dies out at the rate 1 while one node is infected, so its sum `alone` is
   * the expected number of extinctions. No such rule holds for every definition, and here they are counted.
   */
  countExtinction(): void {
    this.sums[3]++;
  }

  countEvent(): void {
    this.sums[4]++;
  }

  notePeak(state: number, time: number): void {
    if (this.counts[state] <= this.peaks[state]) return;
    this.peaks[state] = this.counts[state];
    this.peakTimes[state] = time;
  }

  notePeaks(time: number): void {
    for (let state = FIRST; state < this.counts.length; state++) this.notePeak(state, time);
  }

  sumUntil(time: number): void {
    const { sums, infected } = this;
    const span = time - this.summedUntil;
    this.summedUntil = time;
    sums[0] += span;
    sums[1] += span * infected;
    sums[2] += span * infected * infected;
  }
}
