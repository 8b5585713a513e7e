// Chooses the runs of the method `asymptotic`: their values, lengths, lattices and blocks.
import type { Probe, SimulatedPoint } from '@episweep/model';
import type { Rough } from './bracket.js';
import { type Frame, LARGEST_DISTANCE } from './extrapolate.js';
import type { Response } from './response.js';
import {
  type CellRuns,
  decimalStep,
  DOUBLING_ROWS,
  power,
  roundTo,
  SHORTEST_SPAN,
} from './runs.js';

/**
 * The runs cover at most this many doublings of the time. Beyond that, more runs gain more than
 * longer ones.
 */
const LONGEST_SPAN: number = 7;

/**
 * The long runs start with the blocks that leave about this many survivors. That is enough, because
 * the error also rests on the many blocks of the short runs.
 */
const SURVIVORS: number = 1200;
const FEWEST_BLOCKS: number = 4;

/** To fix the critical value to 1 over the response of the last slope, the long runs need about this many survivors. */
const SURVIVORS_FOR_UNIT_ERROR: number = 8;

/**
 * Where individuals move, most of a block's cost is its history of moves. So up to this many values,
 * too close together to differ in their slopes, run on each history in place of further blocks.
 */
const MOST_CENTRAL: number = 9;

/** A run twice as long costs about this many times as much. */
const COST_PER_DOUBLING: number = 2.8;

/** The side runs lie this far from their centre, as a share of the distance that the fit accepts. */
const SIDE_DISTANCE: number = 0.6;

/**
 * The side of the lattice, in root-mean-square distances of the infected from the origin. A larger
 * lattice costs nothing while individuals stand still, but is most of the cost when they move.
 */
const RADII = { still: 6, moving: 2.9 } as const;

/**
 * A few long runs fix the critical value, and many short ones fix the exponents. Two side runs, below
 * and above, measure how the slopes depend on the control parameter.
 */
export class RunPlan implements Frame {
  readonly control: string;
  /** The value at which the long runs are made: the best guess so far at the critical value. */
  centre: number;
  response: Response;
  /** The time indices at which the fitted slopes start, and at which the long runs end. */
  first: number;
  last: number;
  /** The number of values at the centre, and the blocks of each one's long run. */
  readonly central: number;
  blocks: number;
  readonly hasMobility: boolean;
  /** The distance between the values at the centre. */
  private readonly step: number;
  /** The values of the side runs. They change as seldom as they can, so that their blocks add up. */
  private sides: number[] = [];
  /** The side of the lattice for each time index, once it has been chosen. */
  private readonly sizes: number[] = [];
  /** The longest run near the centre so far, and the time index at which it ends. */
  private latest: Pick<Rough, 'run' | 'timeIndex'>;

  constructor(
    private readonly runs: CellRuns,
    private readonly rough: Rough,
  ) {
    this.control = runs.task.control;
    this.centre = rough.value;
    this.response = rough.response;
    this.first = rough.clock.first;
    this.last = this.first + SHORTEST_SPAN;
    this.latest = rough;
    this.step = decimalStep(this.unit / 100);
    this.hasMobility = runs.model.hasMobility(runs.pointAt(rough.value));
    const { replicas, leftOut, estimates } = rough.run;
    const survivorsPerBlock = (estimates.survival * replicas) / Math.max(1, leftOut.length);
    const blocksFor = (survivors: number): number => survivors / Math.max(8, survivorsPerBlock);
    const unitsOfTolerance = this.unit / runs.task.tolerance(rough.value);
    const wanted = Math.max(
      SURVIVORS,
      SURVIVORS_FOR_UNIT_ERROR * unitsOfTolerance * unitsOfTolerance,
    );
    this.central = this.hasMobility
      ? Math.min(MOST_CENTRAL, Math.ceil(blocksFor(wanted) / FEWEST_BLOCKS))
      : 1;
    // The first runs may prove to lie beside the critical value, so they are never large.
    const survivors = Math.min(wanted, (this.hasMobility ? 4 : 2) * SURVIVORS);
    this.blocks = Math.max(FEWEST_BLOCKS, Math.round(blocksFor(survivors) / this.central));
  }

  /** The change of the control parameter that changes the last local θ by 1. */
  get unit(): number {
    return 1 / Math.abs(this.response.at(this.last));
  }

  /** The points to simulate next. The long run at the centre comes first. */
  probes(): Probe[] {
    const { runs, centre, first, last, blocks, unit, hasMobility } = this;
    const distances = this.sides.map((side) => Math.abs(side - centre) / unit / LARGEST_DISTANCE);
    const [below, above] = this.sides;
    if (!(below < centre && above > centre && distances.every((x) => x > 0.25 && x < 0.9)))
      this.sides = [-1, 1].map((way) =>
        runs.valueNear(centre, way * SIDE_DISTANCE * LARGEST_DISTANCE * unit),
      );
    const probe = (value: number, timeIndex: number, count: number): Probe =>
      runs.probe(
        value,
        this.rough.clock,
        timeIndex,
        Math.min(this.largestSize, this.sizeFor(timeIndex)),
        Math.max(FEWEST_BLOCKS, Math.round(count)),
      );
    // The short runs get two thirds of the work of the long runs.
    const shortEnd = first + Math.floor((last - first) / 2);
    const shortBlocks = Math.max(
      runs.task.leastBlocks / this.central,
      (blocks * power(COST_PER_DOUBLING, last - shortEnd)) / 1.5,
    );
    const { step } = this;
    const values = Array.from({ length: this.central }, (_, i) =>
      i === 0 ? centre : roundTo(centre + Math.ceil(i / 2) * (i % 2 ? step : -step), step / 2),
    ).filter((value) => runs.model.admits(runs.pointAt(value)));
    // Where individuals move, the side runs share the centre's histories of moves, and cost little.
    const sideShare = hasMobility ? 1 : 1 / 4;
    return [
      ...values.map((value) => probe(value, last, blocks)),
      ...values.map((value) => probe(value, shortEnd, shortBlocks)),
      ...this.sides.map((side) => probe(side, last, blocks * sideShare)),
    ];
  }

  /** Takes note of the long run at the centre, whose spread tells how large a lattice longer runs need. */
  learnFrom(run: SimulatedPoint): void {
    if (run.estimates.spread > 0) this.latest = { run, timeIndex: this.last };
  }

  /** Moves the centre towards a value, by no more than the runs so far can vouch for. */
  moveTowards(value: number): void {
    const reach = 1.5 * LARGEST_DISTANCE * this.unit;
    const offset = Math.max(-reach, Math.min(reach, value - this.centre));
    const target = roundTo(this.centre + offset, this.unit / 100);
    this.centre = this.runs.model.admits(this.runs.pointAt(target))
      ? target
      : this.runs.valueNear(this.centre, offset);
  }

  /** Drops the earliest slopes from the fit. Returns false if the runs cannot be made long enough for that. */
  startLater(): boolean {
    const last = Math.max(this.last, this.first + 1 + SHORTEST_SPAN);
    if (!this.canReach(last)) return false;
    [this.first, this.last] = [this.first + 1, last];
    return true;
  }

  /** Doubles the length of the long runs, if that gains more than further blocks would. */
  lengthen(): boolean {
    // A history of moves costs seven times as much for each doubling of the time.
    const { hasMobility, first, last } = this;
    if (hasMobility || last >= first + LONGEST_SPAN || !this.canReach(last + 1)) return false;
    this.last++;
    return true;
  }

  private get largestSize(): number {
    return this.runs.model.largestSize(this.runs.task.cell);
  }

  private canReach(timeIndex: number): boolean {
    return timeIndex < DOUBLING_ROWS.length && this.sizeFor(timeIndex) <= this.largestSize;
  }

  private sizeFor(timeIndex: number): number {
    const { run, timeIndex: measured } = this.latest;
    const { spread, [`z${measured}`]: z } = run.estimates;
    // The spread grows no slower than by diffusion, and no faster than a front.
    const growth = power(
      DOUBLING_ROWS[timeIndex] / DOUBLING_ROWS[measured],
      Math.max(1, Math.min(2, z || 2)),
    );
    const side = RADII[this.hasMobility ? 'moving' : 'still'] * Math.sqrt((spread || 1) * growth);
    // Add a margin of 20 sites, and round up to a multiple of ten.
    return (this.sizes[timeIndex] ??= 10 * Math.ceil(2 + side / 10));
  }
}
