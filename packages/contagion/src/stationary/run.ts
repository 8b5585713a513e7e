// One long run by the quasi-stationary method: an epidemic that would die goes on from one of its own
// recent configurations instead.
//
// Nothing is stored in the first half of the relaxation, and an epidemic that dies then gets one new
// infected individual. The start, with everyone infected at once, may be sure to die, as when all recover
// together after a fixed delay. A run that went back to it would never leave it.
//
// The run can be saved at its "pauses". There it captures its configuration and restores it, which
// puts the engine's lists into an order that the configuration alone decides. So a run that goes on
// from the saved configuration is the same as one that never stopped, whichever engine it has.
import {
  LARGEST_STORED,
  oldestStoredAge,
  type RunSamples,
  SLOTS,
  STRETCHES,
  SUMS,
} from '@episweep/experiments';
import type { Checkpoint, Tally } from '@episweep/model';
import { chooseEngine } from '../engine/choose-engine.js';
import type { Configuration, Epidemic, Setting } from '../engine/epidemic.js';
import { EMPTY, FIRST, type Population } from '../engine/population.js';
import { Scales } from '../rules/scales.js';
import { hasMobility, hasMovement, isInSteps, type Point } from '../settings.js';
import { packLists, unpackLists } from './snapshot.js';
import { Stored } from './stored.js';

export type StationaryPoint = Point & { readonly relax: number; readonly average: number };

/** A run pauses at the end of a stretch or after this many events, once it has had so many for each node that it must capture. */
const EVENTS_BETWEEN_PAUSES: number = 1 << 22;
const EVENTS_PER_CAPTURED_NODE: number = 100;

/** An epidemic of this many infected is stored once in each infectious period, and a larger one more seldom. */
const OFTEN_STORED: number = 256;
const MOST_PERIODS_BETWEEN_STORES: number = 8;

/** The run pauses when the nodes that it has seen outnumber those of its configuration by this factor. */
const MOST_SEEN_PER_STORED: number = 8;

// The run's own numbers lie in one array, the header. These are their indices: the time, the stretches
// begun, the time at which to store next, ∫ n dt since the start, the work since the last pause, and
// whether a probability was capped. The sums of the stretches follow.
const [CLOCK, STRETCHES_BEGUN, NEXT_STORE, INFECTED_TIME, WORK, CAPPED, FIRST_SUM] = [
  0, 1, 2, 3, 4, 5, 6,
];

/** Makes every individual infected, in this state. */
export function infectAll(population: Population, state: number, dilution: number): void {
  // One node is never empty, as in a spreading experiment.
  population.scatter(state, 1);
  population.dilute(dilution);
  population.revealAll();
  const { states } = population;
  for (let node = 0; node < states.length; node++) if (states[node] !== EMPTY) states[node] = state;
}

export class StationaryRun {
  private readonly point: StationaryPoint;
  private readonly epidemic: Epidemic;
  /** The mean time for which an individual stays infected. */
  private readonly period: number;
  private readonly header: Float64Array = new Float64Array(FIRST_SUM + SUMS.length * STRETCHES);
  private readonly stored: Stored = new Stored();
  private readonly entryState: number;

  constructor(
    private readonly setting: Setting,
    private readonly checkpoint: Checkpoint,
    private readonly samples: RunSamples,
  ) {
    const { rates } = setting;
    const point = (this.point = rates.point as StationaryPoint);
    const epidemic = (this.epidemic = chooseEngine(setting));
    this.period = new Scales(rates).infectedTime;
    this.entryState = FIRST + (rates.rules.entryStock ?? 0);
    // A saved run starts in the same way, which gives it the same empty nodes.
    epidemic.start((population) => infectAll(population, this.entryState, point.dilution));
    if (point.dilution > 0 && !hasMovement(point)) epidemic.population.fixEmpties();
    this.header[NEXT_STORE] = this.onStep(Math.max(point.relax / 2, 2 * this.period));
    if (checkpoint.saved) this.resume(checkpoint.saved);
  }

  finish(): Tally {
    const { epidemic, header, point } = this;
    const { sums } = epidemic.population;
    while (header[STRETCHES_BEGUN] <= STRETCHES) {
      // Stretch −1 is the time of relaxation, whose sums are dropped.
      const stretch = header[STRETCHES_BEGUN] - 1;
      const end = this.onStep(point.relax + ((stretch + 1) * point.average) / STRETCHES);
      sums.fill(0);
      this.advance(Math.min(end, header[NEXT_STORE]));
      for (let i = 0; stretch >= 0 && i < SUMS.length; i++)
        header[FIRST_SUM + i * STRETCHES + stretch] += sums[i];
      header[INFECTED_TIME] += sums[SUMS.indexOf('infected')];
      header[WORK] += sums[SUMS.indexOf('events')];
      if (hasMobility(point) && isInSteps(point))
        header[WORK] += (this.setting.space.nodes * sums[SUMS.indexOf('time')]) / point.dt;

      const endsStretch = header[NEXT_STORE] > end;
      if (endsStretch) header[STRETCHES_BEGUN]++;
      const isUntidy = !endsStretch && this.store();
      const isWorthPausing =
        header[WORK] > EVENTS_PER_CAPTURED_NODE * epidemic.population.seenCount;
      if (isWorthPausing && (endsStretch || header[WORK] > EVENTS_BETWEEN_PAUSES)) this.pause();
      else if (isUntidy) epidemic.restore(this.stored.configurations.at(-1) ?? epidemic.capture());
    }
    const stretchesOf = (i: number): Float64Array =>
      header.slice(FIRST_SUM + i * STRETCHES).slice(0, STRETCHES);
    const tally = Object.fromEntries(SUMS.map((name, i) => [name, stretchesOf(i)]));
    return {
      ...tally,
      nodes: tally.time.map((time) => time * epidemic.population.individuals),
      capped: tally.time.map(() => Number(header[CAPPED] > 0 || epidemic.hasCapped)),
    };
  }

  private advance(until: number): void {
    const { epidemic } = this;
    for (epidemic.advance(until); epidemic.population.infected === 0; epidemic.advance(until)) {
      epidemic.population.countExtinction();
      const earlier = this.stored.choose(this.setting.generator);
      if (earlier) epidemic.restore(earlier);
      else epidemic.reinfect(this.entryState);
    }
  }

  /** In steps, the nearest time at which a step ends. */
  private onStep(time: number): number {
    return isInSteps(this.point) ? Math.round(time / this.point.dt) * this.point.dt : time;
  }

  /** Stores the present configuration. Returns whether restoring it would shorten the list of seen nodes by much. */
  private store(): boolean {
    const { epidemic, header, period, point } = this;
    const { population } = epidemic;
    const now = header[NEXT_STORE];
    this.samples.add(now, population.infected);
    // Keep no more than the later half of the past, so that the start is soon forgotten.
    const oldestAge = Math.min(now / 2, period * oldestStoredAge(point.average / period));
    // The gap follows the mean over the whole past. One that followed the present state would favour some states.
    const meanInfected = header[INFECTED_TIME] / now || 0;
    const periods = Math.max(1, Math.min(MOST_PERIODS_BETWEEN_STORES, meanInfected / OFTEN_STORED));
    const gap =
      Math.max(periods * period, oldestAge / SLOTS) * (0.5 + this.setting.generator.uniform());
    header[NEXT_STORE] = this.onStep(now + Math.max(gap, isInSteps(point) ? point.dt : 0));
    if (population.infected > LARGEST_STORED) return false;
    const configuration = epidemic.capture();
    this.stored.add(configuration, now, now - oldestAge);
    const size = epidemic.sizeOf(configuration);
    return !hasMobility(point) && population.seenCount > MOST_SEEN_PER_STORED * size + OFTEN_STORED;
  }

  private pause(): void {
    const { epidemic, header, stored, point } = this;
    const present = epidemic.capture();
    header[CLOCK] = epidemic.clock;
    header[WORK] = 0;
    header[CAPPED] ||= Number(epidemic.hasCapped);
    this.checkpoint.offer(Math.min(1, epidemic.clock / (point.relax + point.average)), () =>
      packLists([
        header,
        this.setting.generator.state,
        present,
        Float64Array.from(stored.times),
        ...stored.configurations,
        this.samples.values,
      ]),
    );
    this.goOnFrom(present);
  }

  /** A run whose samples are wanted and were not saved starts from the beginning. */
  private resume(saved: Uint8Array): void {
    const [header, generator, present, times, ...configurations] = unpackLists(saved);
    const samples = configurations.at(new Float64Array(times).length) ?? new ArrayBuffer(0);
    if (!this.samples.resume(new Float64Array(samples))) return;
    this.header.set(new Float64Array(header));
    this.setting.generator.state.set(new Int32Array(generator));
    new Float64Array(times).forEach((time, i) =>
      this.stored.add(new Int32Array(configurations[i]), time, 0),
    );
    this.epidemic.clock = this.header[CLOCK];
    this.goOnFrom(new Int32Array(present));
  }

  private goOnFrom(configuration: Configuration): void {
    this.epidemic.reseed();
    this.epidemic.restore(configuration);
  }
}
