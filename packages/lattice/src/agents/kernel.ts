import { Kernel, type Xoshiro } from '@episweep/core';
import { WASM } from '../generated/agents.js';

/** The address of an object in the kernel's memory. */
type Address<Kind> = number & { readonly kind: Kind };

export type Generator = Address<'generator'>;
export type History = Address<'history'>;
export type Epidemics = Address<'epidemics'>;
type Coins = Address<'coins'>;
type StillEpidemic = Address<'still'>;

/** What assembly/agents.ts exports. */
export interface Agents {
  clear(): void;
  newGenerator(...state: number[]): Generator;
  stateOf(generator: Generator, word: number): number;
  uniform(generator: Generator): number;
  newCoins(probability: number, generator: Generator): Coins;
  toss(coins: Coins, count: number): number;

  newHistory(size: number, agents: number, mobility: number, generator: Generator): History;
  expose(history: History): void;
  move(history: History): void;
  siteOf(history: History, agent: number): number;

  newEpidemics(history: History, count: number, c: number, generator: Generator): Epidemics;
  advance(epidemics: Epidemics): number;
  measure(epidemics: Epidemics, t: number, inFull: boolean): number;
  infectedIn(epidemics: Epidemics): number;
  infectedAgent(epidemics: Epidemics, index: number): number;
  hasBeenIll(epidemics: Epidemics, agent: number): number;
  everInfectedIn(epidemics: Epidemics): number;
  wrappedIn(epidemics: Epidemics): number;

  newStill(size: number, dilution: number, c: number, generator: Generator): StillEpidemic;
  restart(epidemic: StillEpidemic): void;
  step(epidemic: StillEpidemic): number;
  squareDistances(epidemic: StillEpidemic): number;
  reachOf(epidemic: StillEpidemic): number;
  everInfectedOf(epidemic: StillEpidemic): number;
  sitesDrawnBy(epidemic: StillEpidemic): number;
}

const KERNEL: Kernel<Agents> = new Kernel(WASM);

/** WebAssembly never gives memory back, so after a large lattice the kernel is started anew. */
const MOST_KEPT_BYTES: number = 128 * 1024 * 1024;

let running: ReturnType<typeof KERNEL.start> | undefined;

/** This thread's kernel, with nothing in it. Addresses from before are void. */
export function emptyKernel(): Agents {
  if (!running || running.memory.buffer.byteLength > MOST_KEPT_BYTES) running = KERNEL.start();
  running.exports.clear();
  return running.exports;
}

/** A generator in the kernel that goes on from this one's state. */
export function copyIn(kernel: Agents, { state }: Xoshiro): Generator {
  return kernel.newGenerator(...state);
}
