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
import { StaticEpidemic } from './static-epidemic';

/** Frees every object. */
export function clear(): void {
  heap.reset();
}

export function newGenerator(s0: i32, s1: i32, s2: i32, s3: i32): Xoshiro {
  return new Xoshiro(s0, s1, s2, s3);
}

export function stateOf(generator: Xoshiro, word: i32): i32 {
  return load<i32>(changetype<usize>(generator) + 4 * word);
}

export function uniform(generator: Xoshiro): f64 {
  return generator.uniform();
}

export function newCoins(probability: f64, generator: Xoshiro): Coins {
  return new Coins(probability, generator);
}

/** Reserves `count` coins, and returns the next one. Only tests call this. */
export function toss(coins: Coins, count: i32): i32 {
  coins.reserve(count);
  return bitOf(coins.bits, coins.position++);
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
  const at = history.site[agent];
  return (at / history.stride - 1) * history.size + (at % history.stride) - 1;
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

export function infectedAgent(epidemics: Epidemics, index: i32): i32 {
  return epidemics.infected[index];
}

/** 1 if the first of the epidemics has ever infected the agent, and otherwise 0. */
export function wasEverInfected(epidemics: Epidemics, agent: i32): i32 {
  return bitOf(epidemics.everInfectedBits, agent);
}

export function everInfectedIn(epidemics: Epidemics): f64 {
  return epidemics.everInfected();
}

export function wrappedIn(epidemics: Epidemics): i32 {
  return epidemics.wrapped;
}

export function newStaticEpidemic(
  size: i32,
  dilution: f64,
  c: f64,
  generator: Xoshiro,
): StaticEpidemic {
  return new StaticEpidemic(size, dilution, c, generator);
}

export function restart(epidemic: StaticEpidemic): void {
  epidemic.restart();
}

export function step(epidemic: StaticEpidemic): i32 {
  return epidemic.step();
}

export function squareDistances(epidemic: StaticEpidemic): f64 {
  return epidemic.squareDistances();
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
