// Loads the compiled kernel of SIR among agents, and gives the types of what it exports.
import { Kernel, type Random, Xoshiro } from '@episweep/model';
import { WASM } from '../generated/agents.js';

/** The address of an object in the kernel's memory. */
type Address<Kind> = number & { readonly kind: Kind };

export type Generator = Address<'generator'>;
export type History = Address<'history'>;
export type Epidemics = Address<'epidemics'>;
type Coins = Address<'coins'>;
type StaticEpidemic = Address<'static epidemic'>;

/** What assembly/agents.ts exports. */
export interface AgentsKernel {
  clear(): void;
  skip(bytes: number): number;
  newGenerator(...state: number[]): Generator;
  uniform(generator: Generator): number;
  newCoins(probability: number, generator: Generator): Coins;
  toss(coins: Coins, count: number): number;

  newHistory(size: number, agents: number, mobility: number, generator: Generator): History;
  drawExposures(history: History): void;
  move(history: History): void;
  siteOf(history: History, agent: number): number;

  newEpidemics(history: History, count: number, c: number, generator: Generator): Epidemics;
  advance(epidemics: Epidemics): number;
  measure(epidemics: Epidemics, t: number, withDistances: boolean): number;
  infectedIn(epidemics: Epidemics): number;
  infectedInOne(epidemics: Epidemics, epidemic: number): number;
  everInfectedInOne(epidemics: Epidemics, epidemic: number): number;
  infectedAgent(epidemics: Epidemics, index: number): number;
  wasEverInfected(epidemics: Epidemics, agent: number): number;
  wrappedIn(epidemics: Epidemics): number;

  newStaticEpidemic(
    size: number,
    dilution: number,
    c: number,
    lastRow: number,
    generator: Generator,
  ): StaticEpidemic;
  run(epidemic: StaticEpidemic, steps: number): number;
  infectedChange(epidemic: StaticEpidemic, t: number): number;
  squaresChange(epidemic: StaticEpidemic, t: number): number;
  reachOf(epidemic: StaticEpidemic): number;
  everInfectedOf(epidemic: StaticEpidemic): number;
  sitesDrawnBy(epidemic: StaticEpidemic): number;
}

const KERNEL: Kernel<AgentsKernel> = new Kernel(WASM);

/** This thread's kernel, with nothing in it. Addresses from earlier calls are no longer valid. */
export function emptyKernel(): AgentsKernel {
  const kernel = KERNEL.reuse();
  kernel.clear();
  return kernel;
}

/** A generator inside the kernel, seeded from a stream. */
export function generatorFrom(kernel: AgentsKernel, random: Random): Generator {
  return kernel.newGenerator(...new Xoshiro(random).state);
}
