// Starts the kernel of assembly/attempts.ts, and lays out a space and a run's arrays in its memory.
// There a node or a network's link has its number plus one, so that 0 can stand for none.
import { Kernel, mapValues } from '@episweep/model';
import { biasedAliasTables, type Network, type Space } from '@episweep/space';
import { WASM } from '../../generated/attempts.js';
import type { LinkClasses } from './link-classes.js';

/** What the kernel exports. Each function is described where it is defined. */
export interface AttemptKernel {
  setSpace(
    states: number,
    kinds: number,
    offsets: number,
    targets: number,
    degree: number,
    bits: number,
  ): void;
  setExtras(records: number, linkChances: number, aliases: number, hasWeights: boolean): void;
  setTimerRoom(address: number, bytes: number): void;
  setCounted(state: number, address: number): void;
  setThinning(isTimed: boolean): void;
  forgetRules(): void;
  markInfected(state: number): void;
  setDelay(state: number, wait: number, destination: number): void;
  addClass(state: number, degreeClass: number, list: number, size: number, links: number): void;
  addAttempt(
    id: number,
    actor: number,
    kind: number,
    from: number,
    to: number,
    chances: number,
  ): number;
  setRate(attempt: number, floor: number, ceiling: number): void;
  setRun(
    seen: number,
    nodes: number,
    stopsAtExtinction: boolean,
    keepsSums: boolean,
    isPlain: boolean,
  ): void;
  reseed(): void;
  enlist(node: number): void;
  unlist(): void;
  setTimer(node: number, destination: number, due: number): void;
  dueOf(node: number): number;
  destinationOf(node: number): number;
  begin(time: number): void;
  isBusy(until: number, timersUntil: number): number;
  run(until: number, timersUntil: number): number;
  listedIn(state: number, degreeClass: number): number;
}

/** What the kernel asks for, as assembly/env.ts describes. */
export interface Caller {
  drawDelay(state: number): number;
  findRate(id: number): void;
}

/** The engine that is running the kernel on this thread. */
export const running: { caller?: Caller } = {};

export const KERNEL: Kernel<AttemptKernel> = new Kernel(WASM, {
  drawDelay: (state) => (running.caller as Caller).drawDelay(state),
  findRate: (id) => (running.caller as Caller).findRate(id),
});

/** Each thread has its own kernel. A run that needs more memory is left to the engine that shares the graph. */
export const MOST_KERNEL_BYTES: number = 512e6;

/** The kernel may write just beyond the end of a list, and of the timers. */
export const SPARE_PLACES: number = 4;

/** The bytes of a node's record, and of an entry among the timers. */
const RECORD_BYTES: number = 16;

/** The room of each of the timers' queue and heap. A full heap drops its stale entries. */
const timerBytes = (nodes: number): number => RECORD_BYTES * Math.ceil(1.25 * nodes + 2);

/** What a run needs room for. */
export interface Needs {
  /** The number of states that have lists, and of attempts that have chances by the number of neighbours. */
  readonly listed: number;
  readonly chanceTables: number;
  /** Whether a listed node can be changed or moved by another node's step, or by a timer. */
  readonly isIndexed: boolean;
  readonly hasTimers: boolean;
  readonly isBiased: boolean;
}

export interface Instance {
  readonly kernel: AttemptKernel;
  readonly memory: ArrayBuffer;
  readonly states: Uint8Array;
  readonly seen: Int32Array;
  /** Addresses. */
  readonly lists: number;
  readonly counts: number;
  readonly chanceTables: number;
}

type Part =
  | 'states'
  | 'kinds'
  | 'offsets'
  | 'targets'
  | 'seen'
  | 'lists'
  | 'counts'
  | 'chanceTables'
  | 'records'
  | 'timers'
  | 'linkChances'
  | 'aliases';

/** The bytes of each part of the kernel's memory. */
export function partsOf(space: Space, classes: LinkClasses, needs: Needs): Record<Part, number> {
  const { nodes, lattice, targets, largestDegree } = space;
  return {
    states: nodes + 1,
    kinds: nodes + 1,
    offsets: 4 * (space.arrays.offsets.length + 1),
    // On a lattice, node 0 has a last row of shifts by 0.
    targets: lattice
      ? 4 * (targets.length + lattice.degree)
      : ((targets.length + 1) * bitsOf(nodes)) / 8 + 8,
    seen: 4 * (nodes + 1),
    lists: 4 * needs.listed * (nodes + SPARE_PLACES * classes.sizes.length),
    counts: needs.chanceTables > 0 ? 2 * (nodes + 1) : 0,
    chanceTables: 8 * needs.chanceTables * (largestDegree + 1),
    records: needs.isIndexed ? RECORD_BYTES * (nodes + 1) : 0,
    timers: (needs.hasTimers ? 2 * timerBytes(nodes) : 0) + RECORD_BYTES * SPARE_PLACES,
    linkChances: space.weights ? 4 * (targets.length + 1) : 0,
    aliases: needs.isBiased ? 8 * (targets.length + 1) : 0,
  };
}

export function startKernel(space: Space, classes: LinkClasses, needs: Needs): Instance {
  const { nodes, lattice } = space;
  const { rows, offsets, targets } = space.arrays;
  let end = KERNEL.constant('HEAP');
  // Each part starts a line of the cache. The address of one that is not needed is 0.
  const at = mapValues(partsOf(space, classes, needs), (bytes) => {
    const start = 64 * Math.ceil(end / 64);
    end = start + bytes;
    return bytes > 0 ? start : 0;
  });
  const { exports: kernel, memory } = KERNEL.start(end);
  const { buffer } = memory;
  new Uint8Array(buffer, at.kinds + 1, nodes).set(rows ?? classes.byNode ?? []);
  if (lattice) {
    new Uint8Array(buffer)[at.kinds] = offsets.length - 1;
    new Int32Array(buffer, at.targets, targets.length).set(targets);
  } else {
    const firstLinks = new Int32Array(buffer, at.offsets, nodes + 2).fill(1);
    for (let node = 0; node <= nodes; node++) firstLinks[node + 1] += offsets[node];
    packTargets(targets, bitsOf(nodes), new Uint8Array(buffer, at.targets));
  }
  if (at.linkChances) {
    const chances = new Float32Array(buffer, at.linkChances + 4, targets.length);
    for (let node = 0; node < nodes; node++)
      for (let link = offsets[node]; link < offsets[node + 1]; link++)
        chances[link] = classes.chanceOf(node, link);
  }
  if (at.aliases)
    new Int32Array(buffer, at.aliases + 8, 2 * targets.length).set(
      biasedAliasTables(space.arrays as Network).subarray(0, 2 * targets.length),
    );
  kernel.setSpace(at.states, at.kinds, at.offsets, at.targets, lattice?.degree ?? 0, bitsOf(nodes));
  kernel.setExtras(at.records, at.linkChances, at.aliases, classes.hasWeights);
  kernel.setTimerRoom(at.timers, needs.hasTimers ? timerBytes(nodes) : 0);
  return {
    kernel,
    memory: buffer,
    states: new Uint8Array(buffer, at.states + 1, nodes),
    seen: new Int32Array(buffer, at.seen, nodes),
    lists: at.lists,
    counts: at.counts,
    chanceTables: at.chanceTables,
  };
}

function bitsOf(nodes: number): number {
  return 32 - Math.clz32(nodes);
}

/** Writes 0, and then each target plus one, in so many bits each. */
function packTargets(targets: Int32Array, bits: number, bytes: Uint8Array): void {
  let [waiting, count, at] = [0, bits, 0];
  for (let link = 0; link < targets.length; link++, count += bits) {
    for (; count >= 8; count -= 8, waiting >>>= 8) bytes[at++] = waiting;
    waiting |= (targets[link] + 1) << count;
  }
  for (; count > 0; count -= 8, waiting >>>= 8) bytes[at++] = waiting;
}
