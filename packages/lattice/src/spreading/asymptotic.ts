import {
  canonical,
  type Location,
  type Method,
  moreBlocks,
  type Probe,
  RoundValues,
  type SimulatedPoint,
  type Search,
  type SearchTask,
} from '@episweep/model';
import { MAX_SIZE } from '@episweep/space';
import { agentsMove, REPLICAS_PER_BLOCK } from '../agents/parameters.js';
import { bracket } from './bracket.js';
import {
  extrapolate,
  firstRung,
  NEAR,
  observe,
  power,
  RUNGS,
  sensitivity,
  SHORTEST_SPAN,
} from './local-slopes.js';

/** Longer runs than this gain less than more of them. */
const LONGEST_SPAN: number = 7;

/** The long runs start with no more, because the error rests on the short runs' many blocks too. */
const LONG_BLOCKS: number = 8;
const FEWEST_BLOCKS: number = 4;

/** Shares of the tolerance: the noise that a design aims at, and the most that leaves room for the rest. */
const NOISE_AIMED_AT: number = 0.4;
const NOISE_ALLOWED: number = 0.7;

/** Values of c beside the centre, in units of x. They ride on its movement histories almost free. */
const RIDERS: readonly number[] = [-0.08, -0.06, -0.04, -0.02, 0.02, 0.04, 0.06, 0.08];

/** Measured: the noise in c for one replica over the shortest span, times the long run's sensitivity. */
const NOISE: number = 2.4;

/** Measured: a rung more triples a replica's cost, and divides the noise in c by this. */
const GAIN_A_RUNG: number = 2.1;

/** The power of t by which the epidemic's radius grows, z/2. It only sizes lattices. */
const GROWTH: number = 0.885;

/** The critical point of an infinite lattice after an infinite time. */
export const asymptotic: Method = {
  name: 'asymptotic',
  headline: ['theta', 'delta', 'z'],
  chooses: ['size', 'steps'],
  observe,
  *search(task) {
    const rough = yield* bracket(task);
    if (rough === 'limit')
      return {
        status: rough,
        cause: 'finds no growth down to the smallest c that its longest run can test, about 0.001',
      };
    return rough === 'no transition' ? { status: rough } : yield* refine(task, rough);
  },
};

function* refine(task: SearchTask, rough: SimulatedPoint): Search {
  const design = new Design(task, rough);
  const samples = new Map<string, SimulatedPoint>();
  let soFar: Location | undefined;
  for (;;) {
    const answered = yield { probes: design.probes([...samples.values()]), soFar };
    for (const sample of answered) samples.set(canonical(sample.parameters), sample);
    const { centre, first, last, side } = design;
    const { row, noise, finiteTime, hint } = extrapolate([...samples.values()], {
      centre,
      first,
      corrections: design.agentsMove ? [1, 1 / 2] : [1, 4 / 3],
    });
    if (!Number.isFinite(row.c_se)) return { status: 'limit', location: soFar };

    const offset = Math.abs(row.c - centre);
    if ((offset - 2 * noise) * sensitivity(RUNGS[last]) > NEAR / 2) {
      design.moveTo(Math.max(centre - 2 * side, Math.min(centre + 2 * side, row.c)));
      continue;
    }
    if (Math.max(task.low - row.c, row.c - task.high) > 4 * row.c_se)
      return { status: 'no transition' };

    const [{ parameters, estimates }] = answered;
    const { wrapped, wrapped_se } = estimates;
    soFar = {
      row: { ...row, size: Number(parameters.size), steps: RUNGS[last], wrapped, wrapped_se },
    };
    const tolerance = task.tolerance(row.c);
    const isQuiet = noise <= NOISE_ALLOWED * tolerance;
    if (isQuiet && row.c_se <= tolerance) return { status: 'converged', location: soFar };
    if (isQuiet && finiteTime > 1.5 * noise) {
      if (!design.startLater())
        return {
          status: 'limit',
          location: soFar,
          cause: 'would need a longer run or a larger lattice than it may have',
        };
      design.moveTo(row.c);
    } else if (design.lengthenFor(NOISE_AIMED_AT * tolerance)) {
      design.moveTo(hint);
    } else {
      design.blocks = moreBlocks(design.blocks, noise, NOISE_ALLOWED * tolerance);
    }
  }
}

/** What to run: a few long replicas, which fix c, and many short ones, which fix the exponents. */
class Design {
  readonly agentsMove: boolean;
  centre: number;
  /** The rungs at which the slopes start, and at which the long runs end. */
  first: number;
  last: number;
  /** Of the long runs. */
  blocks: number;
  /** The side runs stay around this for as long as they can, so that their blocks add up. */
  private anchor: number;
  private readonly radius: number;

  constructor(
    private readonly task: SearchTask,
    { parameters: { c, steps, dilution, mobility }, estimates }: SimulatedPoint,
  ) {
    this.agentsMove = agentsMove({ dilution: Number(dilution), mobility: Number(mobility) });
    this.centre = this.anchor = Number(c);
    this.first = firstRung(this.centre);
    this.last = this.first + SHORTEST_SPAN;
    this.blocks = Math.min(task.leastBlocks, LONG_BLOCKS);
    this.radius = Math.sqrt(estimates.spread || 1) / power(Number(steps), GROWTH);
  }

  /** How far from the centre the runs are that measure the slopes' dependence on c. */
  get side(): number {
    return (0.6 * NEAR) / sensitivity(RUNGS[this.short]);
  }

  private get short(): number {
    return this.first + SHORTEST_SPAN - 1;
  }

  /** The long run comes first. */
  probes(earlier: readonly SimulatedPoint[]): Probe[] {
    const { centre, anchor, side, short, last, blocks } = this;
    const probe = (c: number, rung: number, count: number): Probe => ({
      values: { c, size: Math.min(MAX_SIZE, this.sizeFor(rung)), steps: RUNGS[rung] },
      blocks: Math.max(FEWEST_BLOCKS, Math.round(count)),
    });
    // Half the work of the long runs. Short runs at earlier centres are close enough to count.
    const shortBlocks = Math.max(this.task.leastBlocks, (blocks * power(3, last - short)) / 2);
    const elsewhere = (this.agentsMove ? [] : earlier)
      .filter(
        ({ parameters: { c, steps } }) =>
          steps === RUNGS[short] && c !== centre && Math.abs(Number(c) - centre) < side / 2,
      )
      .reduce((sum, { replicas }) => sum + replicas / REPLICAS_PER_BLOCK, 0);
    const riders = (this.agentsMove ? RIDERS : []).map((x) =>
      Number((centre + x / sensitivity(RUNGS[last])).toPrecision(5)),
    );
    return [
      ...[centre, ...riders].flatMap((c) => [
        probe(c, last, blocks),
        probe(c, short, shortBlocks - elsewhere),
      ]),
      ...[-side, side].map((offset) =>
        probe(
          Number((anchor + offset).toPrecision(4)),
          short,
          shortBlocks / (this.agentsMove ? 1 : 12),
        ),
      ),
    ];
  }

  moveTo(c: number): void {
    [this.centre] = RoundValues.within(0, 1, 0.01 / sensitivity(RUNGS[this.last])).around(c, 1);
    if (Math.abs(this.centre - this.anchor) > this.side / 3) this.anchor = this.centre;
  }

  /** Drops the earliest slopes. Returns whether there is room for that. */
  startLater(): boolean {
    const last = Math.max(this.last, this.first + 1 + SHORTEST_SPAN);
    if (!this.canReach(last)) return false;
    [this.first, this.last] = [this.first + 1, last];
    return true;
  }

  /** Lengthens the long runs until their noise should be about this. Returns whether it did. */
  lengthenFor(noise: number): boolean {
    // A movement history costs seven times as much for each rung, so there more blocks are cheaper.
    if (this.agentsMove) return false;
    const { first, last } = this;
    const shortest = first + SHORTEST_SPAN;
    const forecast = (): number =>
      NOISE /
      Math.sqrt(this.blocks * REPLICAS_PER_BLOCK) /
      sensitivity(RUNGS[shortest]) /
      power(GAIN_A_RUNG, this.last - shortest);
    while (
      forecast() > 1.25 * noise &&
      this.last < first + LONGEST_SPAN &&
      this.canReach(this.last + 1)
    )
      this.last++;
    return this.last > last;
  }

  private canReach(rung: number): boolean {
    return rung < RUNGS.length && this.sizeFor(rung) <= MAX_SIZE;
  }

  /**
   * The farthest of the infected are about two root-mean-square distances out. Room is free while
   * agents stand still, and is most of the cost when they move.
   */
  private sizeFor(rung: number): number {
    const side = (this.agentsMove ? 3.3 : 6) * this.radius * power(RUNGS[rung], GROWTH);
    return 10 * Math.ceil(2 + side / 10);
  }
}
