// What src/agents/kernel.ts can call. An object crosses over as its address.
import { Coins } from './coins';
import { Epidemics } from './epidemics';
import { History } from './history';
import { bitOf } from './lists';
import { StillEpidemic } from './still';
import { Xoshiro } from './xoshiro';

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

/** The next coin, after reserving `count`. */
export function toss(coins: Coins, count: i32): i32 {
  coins.reserve(count);
  return bitOf(coins.bits, coins.position++);
}

export function newHistory(size: i32, agents: i32, mobility: f64, generator: Xoshiro): History {
  return new History(size, agents, mobility, generator);
}

export function expose(history: History): void {
  history.expose();
}

export function move(history: History): void {
  history.move();
}

/** As y·size + x. */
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

export function measure(epidemics: Epidemics, t: i32, inFull: bool): f64 {
  return epidemics.measure(t, inFull);
}

export function infectedIn(epidemics: Epidemics): i32 {
  return epidemics.infectedCount;
}

export function infectedAgent(epidemics: Epidemics, index: i32): i32 {
  return epidemics.infected[index];
}

/** In the first of the epidemics. */
export function hasBeenIll(epidemics: Epidemics, agent: i32): i32 {
  return bitOf(epidemics.immune, agent);
}

export function everInfectedIn(epidemics: Epidemics): f64 {
  return epidemics.everInfected();
}

export function wrappedIn(epidemics: Epidemics): i32 {
  return epidemics.wrapped;
}

export function newStill(size: i32, dilution: f64, c: f64, generator: Xoshiro): StillEpidemic {
  return new StillEpidemic(size, dilution, c, generator);
}

export function restart(epidemic: StillEpidemic): void {
  epidemic.restart();
}

export function step(epidemic: StillEpidemic): i32 {
  return epidemic.step();
}

export function squareDistances(epidemic: StillEpidemic): f64 {
  return epidemic.squareDistances();
}

export function reachOf(epidemic: StillEpidemic): i32 {
  return epidemic.reach;
}

export function everInfectedOf(epidemic: StillEpidemic): i32 {
  return epidemic.everInfected;
}

export function sitesDrawnBy(epidemic: StillEpidemic): i32 {
  return epidemic.sitesDrawn;
}
