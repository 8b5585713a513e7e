// One exact run of a metapopulation in continuous time.
//
// The run is cut into rounds. Each starts by measuring a ceiling on every node's rate, and ends after so
// many draws or with the window of time for which the ceilings hold. Between two rounds, the nodes, the
// generator and `clock` are the whole state. Stopping to look ends no round and draws no random number.
import { dependsOnTime } from '@episweep/language';
import { describeValues, EpisweepError, ModelMistake, type Xoshiro } from '@episweep/model';
import { UNBOUNDED } from './event-formulas.js';
import { KERNEL, type Nodes } from './nodes.js';
import type { Patch, Point } from './patch.js';

/** The draws of a round. They are many enough to outweigh its start. */
const DRAWS_PER_NODE: number = 16;
const FEWEST_DRAWS: number = 1024;

/** A window is short enough if it is expected to hold this share of a round's draws. */
const WINDOW_SHARE: number = 0.5;

/** A window is never shorter than this share of the time at its start, nor of one unit of time. */
const SHORTEST_WINDOW: number = 1e-14;

/** A population that has grown by this many individuals is taken to grow without bound. */
const MOST_GROWTH: number = 1e9;

/** A run is given up after this many draws in a row at a pace at which it would need more than `MOST_DRAWS`. */
const HOPELESS_DRAWS: number = 1e9;
const MOST_DRAWS: number = 1e14;

/** The places in `clock`: the start of the round, the width of its window, and the individuals at t = 0. */
const [START, WIDTH, FIRST_SIZE] = [0, 1, 2];

export class Run {
  readonly clock: Float64Array = new Float64Array(3);
  private readonly isTimed: boolean;
  /** The end of the round's window, or undefined between rounds. */
  private end: number | undefined;
  private hopelessDraws: number = 0;

  /** Fills the nodes, and chooses the seeded ones. */
  constructor(
    private readonly patch: Patch,
    private readonly point: Point,
    private readonly nodes: Nodes,
    private readonly generator: Xoshiro,
  ) {
    const { count } = nodes;
    const { plain, seeded } = patch.startsAt(point);
    this.isTimed = dependsOnTime(patch.system);
    nodes.setParameters(point);
    for (let node = 0, seedsLeft = point.seeds; node < count; node++) {
      const isSeeded = seedsLeft > 0 && generator.below(count - node) < seedsLeft;
      if (isSeeded) seedsLeft--;
      nodes.fill(node, isSeeded ? seeded : plain);
    }
    const totals = plain.map((each, i) => (count - point.seeds) * each + point.seeds * seeded[i]);
    nodes.outcome.fill(0).set([...totals, ...totals]);
    this.clock.set([0, point.duration, this.size()]);
  }

  get roundStart(): number {
    return this.clock[START];
  }

  /** Runs up to a time. `beforeRound` is called whenever the run could be saved. */
  advance(until: number, beforeRound: () => void): void {
    const { kernel } = this.nodes;
    for (;;) {
      if (this.end === undefined) beforeRound();
      const end = (this.end ??= this.startRound());
      const start = this.roundStart;
      const status = kernel.playRound(start, Math.min(until, end) - start);
      const isStopped = status === KERNEL.constant('STOPPED');
      if (isStopped && until <= end) return;
      this.clock[START] = isStopped ? end : Math.min(end, start + kernel.elapsed.value);
      if (status === KERNEL.constant('FAULTY')) this.refuseRates();
      this.end = undefined;
    }
  }

  /** Returns the end of the round's window. */
  private startRound(): number {
    const { clock, point, nodes, roundStart: start } = this;
    const draws = FEWEST_DRAWS + DRAWS_PER_NODE * nodes.count;
    for (clock[WIDTH] = Math.min(point.duration, 2 * clock[WIDTH]); ; clock[WIDTH] /= 2) {
      const end = Math.min(point.duration, start + clock[WIDTH]);
      const total = nodes.measure(start, end);
      const isLong = total >= UNBOUNDED || total * (end - start) > WINDOW_SHARE * draws;
      if (this.isTimed && isLong && clock[WIDTH] > SHORTEST_WINDOW * Math.max(1, start)) continue;
      if (!(total < UNBOUNDED)) this.refuseRates();
      this.checkOutlook(total, draws);
      nodes.seedFrom(this.generator);
      nodes.kernel.startRound(total, draws, point.d > 0);
      return end;
    }
  }

  /** Stops a run that would never end. `total` is the rate of its draws. */
  private checkOutlook(total: number, draws: number): void {
    const { roundStart: start } = this;
    const isHopeless = total * (this.point.duration - start) > MOST_DRAWS;
    this.hopelessDraws = isHopeless ? this.hopelessDraws + draws : 0;
    const cause =
      this.size() > this.clock[FIRST_SIZE] + MOST_GROWTH
        ? 'the population has grown by more than 10⁹ individuals, and each birth is an event. Limit its growth'
        : this.hopelessDraws > HOPELESS_DRAWS &&
          'the rest of the run would take more than 10¹⁴ events. Lower the fastest rates';
    if (cause)
      throw new EpisweepError(
        'input',
        `at t = ${start.toPrecision(4)}, ${cause}, or lower duration.`,
      );
  }

  private size(): number {
    const totals = this.nodes.outcome.subarray(0, this.patch.names.length);
    return totals.reduce((sum, total) => sum + total, 0);
  }

  private refuseRates(): never {
    const { nodes, point } = this;
    const names = ['d', ...this.patch.system.parameters.keys()];
    const values = Object.fromEntries(names.map((name) => [name, point[name]]));
    const stocks = this.patch.names.map((name, i) => `${name} = ${nodes.stock(nodes.suspect, i)}`);
    throw new ModelMistake(
      `a rate is no finite number near t = ${Number(this.roundStart.toPrecision(6))}, in a node with ${stocks.join(', ')}. Keep its divisors away from 0, as in max(1, N). This is at ${describeValues(values)}.`,
    );
  }
}
