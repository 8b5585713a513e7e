// What the experiments see of an engine: one epidemic at a time, which can be started, advanced,
// captured and restored. How often it is stopped to be looked at changes nothing that happens.
import type { Xoshiro } from '@episweep/model';
import type { Space } from '@episweep/space';
import type { Rates } from '../rules/rates.js';
import { EMPTY, FIRST, Population, type PopulationArrays } from './population.js';
import type { Workspace } from './workspace.js';

/** What an engine is made from. */
export interface Setting {
  readonly rates: Rates;
  readonly space: Space;
  readonly generator: Xoshiro;
  readonly workspace: Workspace;
  /** Whether `advance` returns as soon as nobody is infected. */
  readonly stopsAtExtinction: boolean;
  /** Whether the population's sums are wanted. Its peaks may then be left out, and otherwise its sums. */
  readonly keepsSums?: boolean;
}

/**
 * An epidemic's whole state, as a record for each node that is not simply in the first stock. A record
 * is the node, and then its state plus 256 times the state that its delay leads to. If the definition
 * has delays, the time that the delay has left follows as a double.
 */
export type Configuration = Int32Array;

/** The delay that an individual is waiting out. */
export interface Timer {
  /** The state that it leads to, or 0 if there is no delay. */
  to: number;
  /** The time that is left. */
  wait: number;
}

export abstract class Epidemic {
  readonly population: Population;
  clock: number = 0;
  /** Whether, in steps, some individual's probabilities added up to more than 1. */
  hasCapped: boolean = false;
  /** Whether individuals in the first stock can change or swap by themselves, so that none may stay unseen. */
  private readonly isFirstRestless: boolean;
  private readonly recordLength: number;

  constructor(
    protected readonly setting: Setting,
    arrays: PopulationArrays,
  ) {
    const { rates, generator } = setting;
    this.population = new Population(arrays, rates.stockCount, rates.rules.infected, generator);
    this.isFirstRestless =
      rates.isRestless(0) || (rates.point.d > 0 && rates.rules.infected.includes(0));
    this.recordLength = rates.delays.length > 0 ? 4 : 2;
  }

  get infected(): number {
    return this.population.infected;
  }

  /** Starts at t = 0, with the individuals that `populate` puts on the cleared nodes. */
  start(populate: (population: Population) => void): void {
    this.clear();
    populate(this.population);
    if (this.isFirstRestless) this.population.revealAll();
    this.clock = 0;
    this.hasCapped = false;
    this.population.takeCensus(0);
    this.enlist(() => undefined);
  }

  /** Runs on to the time `until`, and leaves `clock` there unless it stops at an extinction. */
  abstract advance(until: number): void;

  /** Leaves the workspace's arrays as they were before the start. */
  clear(): void {
    this.unlist();
    this.population.clear();
  }

  /** The node on which an individual stands. The population is indexed by node, unless an engine says otherwise. */
  nodeOf(individual: number): number {
    return individual;
  }

  /** Calls `visit` with the node of each infected individual. */
  abstract visitInfected(visit: (node: number) => void): void;

  /** Drops any random numbers that were drawn ahead, so that what follows depends on the generator's state alone. */
  reseed(): void {}

  /** No node may be unseen and empty. */
  capture(): Configuration {
    const { recordLength, isFirstRestless } = this;
    const { states, seen, seenCount } = this.population;
    let count = 0;
    for (let i = 0; i < seenCount; i++)
      count += Number(isFirstRestless || states[seen[i]] !== FIRST);
    const records = new Int32Array(recordLength * count);
    const waits = recordLength > 2 ? new Float64Array(records.buffer) : undefined;
    const timer = { to: 0, wait: 0 };
    for (let i = 0, at = 0; i < seenCount; i++) {
      const state = states[seen[i]];
      if (state === FIRST && !isFirstRestless) continue;
      if (waits) {
        this.readTimer(seen[i], timer);
        waits[at / 2 + 1] = timer.wait;
      }
      records[at] = this.nodeOf(seen[i]);
      records[at + 1] = state | (timer.to << 8);
      at += recordLength;
    }
    return records;
  }

  /** Goes on from a configuration, at the present time. */
  restore(records: Configuration): void {
    const { population, recordLength } = this;
    this.clear();
    for (let at = 0; at < records.length; at += recordLength)
      population.place(records[at], records[at + 1] & 0xff);
    population.takeCensus(this.clock);
    const waits = recordLength > 2 && new Float64Array(records.buffer);
    this.enlist((i) => {
      const to = records[recordLength * i + 1] >> 8;
      return waits && to !== 0 ? { to, wait: waits[2 * i + 1] } : undefined;
    });
  }

  /** Puts one individual, chosen uniformly, into this state. No node may be unseen and empty. */
  reinfect(state: number): void {
    const { recordLength, population, setting } = this;
    let individual: number;
    do individual = setting.generator.below(population.states.length);
    while (population.states[individual] === EMPTY);
    const node = this.nodeOf(individual);
    const others = this.capture();
    let at = 0;
    while (at < others.length && others[at] !== node) at += recordLength;
    const records = new Int32Array(Math.max(others.length, at + recordLength));
    records.set(others);
    records.set([node, state], at);
    this.restore(records);
  }

  /** The number of nodes in a configuration. */
  sizeOf(records: Configuration): number {
    return records.length / this.recordLength;
  }

  /** Sets the engine up for the population's seen nodes. `timerOf` gives the timer of the i-th, or undefined if it is to be drawn. */
  protected abstract enlist(timerOf: (i: number) => Timer | undefined): void;

  /** Undoes `enlist`, while the population is still as the run left it. */
  protected abstract unlist(): void;

  protected readTimer(_individual: number, timer: Timer): void {
    timer.to = timer.wait = 0;
  }
}
