// The kernel of SIR among agents on a diluted lattice. This file lists what src/agents/kernel.ts can call.
// The caller holds each object by its address, and cannot call its methods, so each has a function here.
//
// Agents that move are simulated by a `History` of their moves and the `Epidemics` on it. Agents that stay
// where they are need only a `StaticEpidemic`.
import { Xoshiro } from '@episweep/model/assembly/xoshiro128';
import { Coins } from './coins';
import { Epidemics } from './epidemics';
import { History } from './history';
import { bitOf } from './lists';
import { RandomBits } from './random-bits';
import { StaticEpidemic } from './static-epidemic';

/** Frees every object. */
export function clear(): void {
  heap.reset();
}

/** Takes memory without using it, and returns its address. Only tests call this. */
export function skip(bytes: i32): usize {
  return heap.alloc(bytes);
}

export function newGenerator(s0: i32, s1: i32, s2: i32, s3: i32): Xoshiro {
  return new Xoshiro(s0, s1, s2, s3);
}

export function uniform(generator: Xoshiro): f64 {
  return generator.uniform();
}

export function newCoins(probability: f64, generator: Xoshiro): Coins {
  return new Coins(probability, new RandomBits(generator));
}

/** Reserves `count` coins, and returns the next one. Only tests call this. */
export function toss(coins: Coins, count: i32): i32 {
  coins.reserve(count);
  return bitOf(coins.bits.start, coins.position++);
}

export function newHistory(size: i32, agents: i32, mobility: f64, generator: Xoshiro): History {
  return new History(size, agents, mobility, generator);
}

export function drawExposures(history: History): void {
  history.drawExposures();
}

export function move(history: History): void {
  history.move();
}

/** The agent's site, as y·size + x with x and y from 0. */
export function siteOf(history: History, agent: i32): i32 {
  const lattice = history.lattice;
  const at = lattice.site[agent];
  return (at / lattice.stride - 1) * lattice.size + (at % lattice.stride) - 1;
}

export function newEpidemics(history: History, count: i32, c: f64, generator: Xoshiro): Epidemics {
  return new Epidemics(history, count, c, generator);
}

export function advance(epidemics: Epidemics): i32 {
  return epidemics.advance();
}

export function measure(epidemics: Epidemics, t: i32, withDistances: bool): f64 {
  return epidemics.measure(t, withDistances);
}

export function infectedIn(epidemics: Epidemics): i32 {
  return epidemics.infectedCount;
}

export function infectedInOne(epidemics: Epidemics, epidemic: i32): i32 {
  return epidemics.counts[epidemic];
}

export function everInfectedInOne(epidemics: Epidemics, epidemic: i32): i32 {
  return epidemics.everInfectedBy(epidemic);
}

/** An infected agent of the first of the epidemics. */
export function infectedAgent(epidemics: Epidemics, index: i32): i32 {
  return load<i32>(epidemics.infected.start + 4 * index);
}

/** 1 if the first of the epidemics has ever infected the agent, and otherwise 0. */
export function wasEverInfected(epidemics: Epidemics, agent: i32): i32 {
  return 1 - bitOf(epidemics.susceptibleBits, agent);
}

export function wrappedIn(epidemics: Epidemics): i32 {
  return epidemics.wrapped;
}

export function newStaticEpidemic(
  size: i32,
  dilution: f64,
  c: f64,
  lastRow: i32,
  generator: Xoshiro,
): StaticEpidemic {
  return new StaticEpidemic(size, dilution, c, lastRow, generator);
}

export function run(epidemic: StaticEpidemic, steps: i32): i32 {
  return epidemic.run(steps);
}

/** By how much the number of infected changes at time t, summed over all epidemics so far. */
export function infectedChange(epidemic: StaticEpidemic, t: i32): f64 {
  return f64(load<i64>(epidemic.changes + 16 * t));
}

/** The same for the sum of their square distances from the origin. */
export function squaresChange(epidemic: StaticEpidemic, t: i32): f64 {
  return f64(load<i64>(epidemic.changes + 16 * t, 8));
}

export function reachOf(epidemic: StaticEpidemic): i32 {
  return epidemic.reach;
}

export function everInfectedOf(epidemic: StaticEpidemic): i32 {
  return epidemic.everInfected;
}

export function sitesDrawnBy(epidemic: StaticEpidemic): i32 {
  return epidemic.sitesDrawn;
}
