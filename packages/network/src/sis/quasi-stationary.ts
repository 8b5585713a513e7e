// One long run of SIS on a network, which can be saved and resumed.
import {
  LARGEST_STORED,
  oldestStoredAge,
  type RunSamples,
  SLOTS,
  STRETCHES,
  SUMS,
} from '@episweep/experiments';
import type { Checkpoint, Tally, Xoshiro } from '@episweep/model';
import { type Network, nodeCount } from '@episweep/space';
import { Contagion } from './contagion.js';
import type { SisParameters } from './parameters.js';

// The run's own numbers lie in one array, the header, with which a snapshot starts. These are their
// indices: the time, the stretches begun, the time at which to store next, the configurations
// stored so far, and the number of the oldest in use. From `SLOT_TIMES` on come the time of each slot,
// and then the sums.
const [CLOCK, STRETCHES_BEGUN, NEXT_STORE, STORED, OLDEST, SLOT_TIMES] = [0, 1, 2, 3, 4, 5];
const HEADER_LENGTH: number = SLOT_TIMES + SLOTS + SUMS.length * STRETCHES;

const EMPTY: Int32Array = new Int32Array(0);

/**
 * The quasi-stationary method (de Oliveira and Dickman, 2005): an epidemic that would die goes on
 * from one of its own recent configurations instead.
 */
export class QuasiStationaryRun {
  private readonly contagion: Contagion;
  private readonly header: Float64Array = new Float64Array(HEADER_LENGTH);
  /**
   * The stored configurations, as lists of infected nodes. Configuration i is in slot i modulo
   * `SLOTS`.
   */
  private readonly slots: Int32Array[] = Array.from({ length: SLOTS }, () => EMPTY);
  private readonly freeBuffers: ArrayBufferLike[] = [];

  constructor(
    network: Network,
    private readonly parameters: SisParameters,
    private readonly generator: Xoshiro,
    private readonly checkpoint: Checkpoint,
    private readonly samples: RunSamples,
  ) {
    this.contagion = new Contagion(network, parameters, generator, {
      revive: () => this.randomStored(),
    });
    if (checkpoint.saved && this.restore(checkpoint.saved)) return;
    for (let node = 0; node < nodeCount(network); node++) this.contagion.infected.add(node);
  }

  finish(): Tally {
    const { contagion, header, checkpoint } = this;
    const { relax, average } = this.parameters;
    const sums = SUMS.map((_, i) =>
      header.subarray(HEADER_LENGTH - (SUMS.length - i) * STRETCHES).subarray(0, STRETCHES),
    );
    const save = (): Uint8Array => this.save();
    while (header[STRETCHES_BEGUN] <= STRETCHES) {
      // Stretch −1 is the time of relaxation, whose sums are dropped.
      const stretch = header[STRETCHES_BEGUN] - 1;
      const end = relax + ((stretch + 1) * average) / STRETCHES;
      const hasArrived = contagion.advance(Math.min(end, header[NEXT_STORE]));
      if (stretch >= 0) for (let i = 0; i < sums.length; i++) sums[i][stretch] += contagion.sums[i];
      if (hasArrived && header[NEXT_STORE] <= end) this.storeConfiguration();
      else if (hasArrived) header[STRETCHES_BEGUN]++;
      checkpoint.offer(contagion.clock / (relax + average), save);
    }
    return Object.fromEntries(SUMS.map((name, i) => [name, sums[i].slice()]));
  }

  private storeConfiguration(): void {
    const { contagion, header, slots } = this;
    const now = header[NEXT_STORE];
    this.samples.add(now, contagion.infected.count);
    // Keep no more than the later half of the past, so that the start with every node infected is
    // soon forgotten.
    const oldestAge = Math.min(now / 2, oldestStoredAge(this.parameters.average));
    header[NEXT_STORE] += Math.max(1, oldestAge / SLOTS) * (0.5 + this.generator.uniform());
    if (contagion.infected.count > LARGEST_STORED) return;

    // Drop the configurations that are too old, and one more if no slot is free.
    while (
      header[OLDEST] < header[STORED] &&
      (header[STORED] - header[OLDEST] === SLOTS ||
        header[SLOT_TIMES + (header[OLDEST] % SLOTS)] < now - oldestAge)
    ) {
      const dropped = header[OLDEST]++ % SLOTS;
      this.freeBuffers.push(slots[dropped].buffer);
      slots[dropped] = EMPTY;
    }

    const slot = header[STORED]++ % SLOTS;
    const { count } = contagion.infected;
    const buffer = this.freeBuffers.pop();
    // Reuse their memory if it is large enough, and otherwise leave a quarter to spare.
    slots[slot] = new Int32Array(
      buffer && buffer.byteLength >= 4 * count
        ? buffer
        : new ArrayBuffer(4 * (count + (count >> 2))),
      0,
      count,
    );
    contagion.infected.save(slots[slot]);
    header[SLOT_TIMES + slot] = now;
  }

  private randomStored(): Int32Array | undefined {
    const { header } = this;
    const choices = header[STORED] - header[OLDEST];
    return choices > 0
      ? this.slots[(header[OLDEST] + this.generator.below(choices)) % SLOTS]
      : undefined;
  }

  /** Makes a snapshot: the header, and then lists that each start with their length. */
  private save(): Uint8Array {
    const { contagion, header } = this;
    header[CLOCK] = contagion.clock;
    const infected = new Int32Array(contagion.infected.count);
    contagion.infected.save(infected);
    const samples = new Int32Array(this.samples.values.slice().buffer);
    const lists = [this.generator.state, contagion.state, infected, ...this.slots, samples];
    const ints = new Int32Array(
      lists.reduce((sum, { length }) => sum + 1 + length, 2 * HEADER_LENGTH),
    );
    new Float64Array(ints.buffer, 0, HEADER_LENGTH).set(header);
    let at = 2 * HEADER_LENGTH;
    for (const list of lists) {
      ints[at] = list.length;
      ints.set(list, at + 1);
      at += 1 + list.length;
    }
    return new Uint8Array(ints.buffer);
  }

  /** Returns false, and changes nothing, if the snapshot lacks the samples that are wanted. */
  private restore(saved: Uint8Array): boolean {
    const { contagion, header, slots } = this;
    const ints = new Int32Array(new Uint8Array(saved).buffer);
    const lists: Int32Array[] = [];
    for (let at = 2 * HEADER_LENGTH; at < ints.length;)
      lists.push(ints.slice(at + 1, (at += 1 + ints[at])));
    const [generator, state, infected, ...others] = lists;
    if (!this.samples.resume(new Float64Array(others[SLOTS].buffer))) return false;
    header.set(new Float64Array(ints.buffer, 0, HEADER_LENGTH));
    contagion.clock = header[CLOCK];
    this.generator.state.set(generator);
    contagion.state.set(state);
    contagion.infected.restore(infected);
    for (let slot = 0; slot < SLOTS; slot++) slots[slot] = others[slot];
    return true;
  }
}
