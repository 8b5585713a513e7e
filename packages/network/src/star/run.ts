// One quasi-stationary run of SIS on the modified star, by Gillespie's method. It can be saved and resumed.
// State 2m + 1 has m infected leaves and an infected centre, and state 2m a susceptible one.
import { oldestStoredAge, type RunSamples, SLOTS, STRETCHES, SUMS } from '@episweep/experiments';
import { type Checkpoint, Exponentials, type Tally, type Xoshiro } from '@episweep/model';
import type { SisParameters } from '../sis/parameters.js';
import { type StarRates, starRates } from './rates.js';

// The run's own numbers lie in one array. These are their indices: the time, the state, the stretches
// begun, the time at which to store next, and the states stored so far. The slots follow, and then the sums.
const [CLOCK, STATE, STRETCHES_BEGUN, NEXT_STORE, STORED, FIRST_SLOT] = [0, 1, 2, 3, 4, 5];
const FIRST_SUM: number = FIRST_SLOT + SLOTS;
const HEADER_LENGTH: number = FIRST_SUM + SUMS.length * STRETCHES;

/** Early in a run, states are stored about this far apart in time. */
const SHORTEST_GAP: number = 1 / 64;

/** A run that has not arrived after this many events pauses, so that it can be saved. */
const EVENTS_BETWEEN_PAUSES: number = 1e6;

/**
 * Its sum `alone` is the integral of the rate of extinction, so that the lifespan is the inverse of that
 * rate. Where only healing ends an epidemic, that is the time with one infected node.
 */
export class StarRun {
  private readonly header: Float64Array = new Float64Array(HEADER_LENGTH);
  /** The sums of the last `advance`. */
  private readonly sums: Float64Array = new Float64Array(SUMS.length);
  private readonly rates: StarRates;
  private readonly waits: Exponentials;

  constructor(
    private readonly parameters: SisParameters,
    private readonly generator: Xoshiro,
    private readonly checkpoint: Checkpoint,
    private readonly samples: RunSamples,
  ) {
    const leaves = Number(parameters.nodes) - 1;
    this.rates = starRates(leaves, Number(parameters.leaf_degree), parameters);
    this.waits = new Exponentials(generator);
    this.header[STATE] = 2 * leaves + 1;
    if (checkpoint.saved) this.restore(checkpoint.saved);
  }

  finish(): Tally {
    const { header, sums, generator, samples } = this;
    const { relax, average } = this.parameters;
    const save = (): Uint8Array =>
      new Uint8Array(Float64Array.from([...generator.state, ...header, ...samples.values]).buffer);
    while (header[STRETCHES_BEGUN] <= STRETCHES) {
      // Stretch −1 is the time of relaxation, whose sums are dropped.
      const stretch = header[STRETCHES_BEGUN] - 1;
      const end = relax + ((stretch + 1) * average) / STRETCHES;
      this.advance(Math.min(end, header[NEXT_STORE]));
      for (let i = 0; stretch >= 0 && i < sums.length; i++)
        header[FIRST_SUM + i * STRETCHES + stretch] += sums[i];
      if (header[CLOCK] >= header[NEXT_STORE]) this.store();
      if (header[CLOCK] >= end) header[STRETCHES_BEGUN]++;
      this.checkpoint.offer(Math.min(1, header[CLOCK] / (relax + average)), save);
    }
    const sumsOf = (i: number): Float64Array =>
      header.subarray(FIRST_SUM + i * STRETCHES).slice(0, STRETCHES);
    return Object.fromEntries(SUMS.map((name, i) => [name, sumsOf(i)]));
  }

  /** A wait that would pass `until` is dropped, which is exact because waits have no memory. */
  private advance(until: number): void {
    const { header, generator, waits } = this;
    const { leaves, infectsLeaf, swapsWithLeaf, infectsCentre, swapsWithCentre, leafLoss } =
      this.rates;
    const length = until - header[CLOCK];
    let state = header[STATE] | 0;
    let [time, area, squares, extinctions, events] = [0, 0, 0, 0, 0];
    while (time < length && events < EVENTS_BETWEEN_PAUSES) {
      const m = state >> 1;
      const centre = state & 1;
      // The running sums of the rates at which the state changes by −2, −1, +1 and +2.
      const downTwo = leafLoss * m;
      const down = downTwo + (centre ? 1 : swapsWithCentre * m);
      const upToOne = down + (centre ? swapsWithLeaf * (leaves - m) : infectsCentre * m);
      const total = upToOne + centre * infectsLeaf * (leaves - m);
      const next = Math.min(length, time + waits.next() / total);
      const wait = next - time;
      time = next;
      area += (m + centre) * wait;
      squares += (m + centre) * (m + centre) * wait;
      if (state <= 2) extinctions += (centre ? 1 : leafLoss) * wait;
      if (time === length) break;
      const pick = generator.uniform() * total;
      state += Number(pick >= downTwo) + 2 * Number(pick >= down) + Number(pick >= upToOne) - 2;
      if (state === 0)
        state = header[FIRST_SLOT + generator.below(Math.min(SLOTS, header[STORED]))] | 0;
      events++;
    }
    header[STATE] = state;
    header[CLOCK] = time < length ? header[CLOCK] + time : until;
    this.sums.set([time, area, squares, extinctions, events]);
  }

  /** The slots reach back over at most half of the past, so that the start with every node infected is soon forgotten. */
  private store(): void {
    const { header } = this;
    const now = header[CLOCK];
    this.samples.add(now, (header[STATE] + 1) >> 1);
    header[FIRST_SLOT + (header[STORED]++ % SLOTS)] = header[STATE];
    const oldestAge = Math.min(now / 2, oldestStoredAge(this.parameters.average));
    header[NEXT_STORE] +=
      Math.max(SHORTEST_GAP, oldestAge / SLOTS) * (0.5 + this.generator.uniform());
  }

  /** A run whose samples are wanted and were not saved starts from the beginning. */
  private restore(saved: Uint8Array): void {
    const values = new Float64Array(new Uint8Array(saved).buffer);
    const words = this.generator.state.length;
    if (!this.samples.resume(values.subarray(words + HEADER_LENGTH))) return;
    this.generator.state.set(values.subarray(0, words));
    this.header.set(values.subarray(words, words + HEADER_LENGTH));
  }
}
