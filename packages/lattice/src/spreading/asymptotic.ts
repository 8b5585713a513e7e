// The method `asymptotic` of sir-spreading. It finds the critical probability of recovery, c, for
// an infinite lattice and an infinite time, and chooses the sizes and the lengths of its runs
// itself.
//
// It fits local slopes: the exponents of the time course, measured over each doubling of the time.
// A "time index" counts those doublings. `sensitivity(t)` is how much the growth exponent's local
// slope at time t falls for each unit of c.
import {
  canonical,
  type CriticalEstimate,
  type Method,
  moreBlocks,
  type Probe,
  SearchAxis,
  type SearchRoutine,
  type SearchTask,
  type SimulatedPoint,
} from '@episweep/model';
import { MAX_SIZE } from '@episweep/space';
import { agentsMove, REPLICAS_PER_BLOCK } from '../agents/parameters.js';
import { bracket } from './bracket.js';
import {
  DOUBLING_TIMES,
  extrapolate,
  firstTimeIndex,
  LARGEST_DISTANCE,
  observe,
  power,
  sensitivity,
  SHORTEST_SPAN,
} from './local-slopes.js';

/**
 * The runs cover at most this many doublings of the time. Beyond that, more runs gain more than
 * longer ones.
 */
const LONGEST_SPAN: number = 7;

/**
 * The long runs start with at most this many blocks. That is enough, because the error also rests
 * on the many blocks of the short runs.
 */
const LONG_BLOCKS: number = 8;
const FEWEST_BLOCKS: number = 4;

/**
 * As shares of the tolerance: the noise that the runs aim at, and the most noise that leaves room
 * for the errors of finite time and size.
 */
const NOISE_AIMED_AT: number = 0.4;
const NOISE_ALLOWED: number = 0.7;

/** There is no transition if c lies outside the interval by this many standard errors. */
const SURE_SIGMAS: number = 4;

/**
 * Offsets of further values of c from the centre, in units of 1/sensitivity. They share the
 * centre's histories of moves, so they cost almost nothing.
 */
const NEARBY_OFFSETS: readonly number[] = [-0.08, -0.06, -0.04, -0.02, 0.02, 0.04, 0.06, 0.08];

/**
 * The measured noise in c from one replica of the shortest long run, times the sensitivity at that
 * run's end.
 */
const ONE_REPLICA_NOISE: number = 2.4;

/**
 * A run twice as long costs three times as much, and was measured to divide the noise in c by this.
 */
const GAIN_PER_DOUBLING: number = 2.1;

/**
 * The epidemic's radius grows as t to this power, which is z/2. It is used only to choose the
 * lattice's size.
 */
const RADIUS_EXPONENT: number = 0.885;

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

/**
 * From a point near the critical one, adds and lengthens runs until the error of c meets the
 * tolerance.
 */
function* refine(task: SearchTask, rough: SimulatedPoint): SearchRoutine {
  const plan = new RunPlan(task, rough);
  const simulated = new Map<string, SimulatedPoint>();
  let soFar: CriticalEstimate | undefined;
  for (;;) {
    const answered = yield { probes: plan.probes([...simulated.values()]), soFar };
    for (const simulatedPoint of answered)
      simulated.set(canonical(simulatedPoint.parameters), simulatedPoint);
    const { centre, first, last, sideOffset } = plan;
    const { row, noise, finiteTime, nextCentre } = extrapolate([...simulated.values()], {
      centre,
      first,
      // Slopes near their limits as 1/t^Δ. These are the expected Δ, and another that is plausible.
      corrections: plan.agentsMove ? [1, 1 / 2] : [1, 4 / 3],
    });
    if (!Number.isFinite(row.c_se)) return { status: 'limit', location: soFar };

    const offset = Math.abs(row.c - centre);
    const isCentreTooFar =
      (offset - 2 * noise) * sensitivity(DOUBLING_TIMES[last]) > LARGEST_DISTANCE / 2;
    if (isCentreTooFar) {
      plan.moveTo(Math.max(centre - 2 * sideOffset, Math.min(centre + 2 * sideOffset, row.c)));
      continue;
    }
    const distanceOutside = Math.max(task.low - row.c, row.c - task.high);
    if (distanceOutside > SURE_SIGMAS * row.c_se) return { status: 'no transition' };

    const [{ parameters, estimates }] = answered;
    const { wrapped, wrapped_se } = estimates;
    soFar = {
      row: {
        ...row,
        size: Number(parameters.size),
        steps: DOUBLING_TIMES[last],
        wrapped,
        wrapped_se,
      },
    };
    const tolerance = task.tolerance(row.c);
    const isNoiseSmall = noise <= NOISE_ALLOWED * tolerance;
    if (isNoiseSmall && row.c_se <= tolerance) return { status: 'converged', location: soFar };
    const isLimitedByTime = finiteTime > 1.5 * noise;
    if (isNoiseSmall && isLimitedByTime) {
      if (!plan.startLater())
        return {
          status: 'limit',
          location: soFar,
          cause: 'would need a longer run or a larger lattice than it may have',
        };
      plan.moveTo(row.c);
    } else if (plan.lengthenFor(NOISE_AIMED_AT * tolerance)) {
      plan.moveTo(nextCentre);
    } else {
      plan.blocks = moreBlocks(plan.blocks, noise, NOISE_ALLOWED * tolerance);
    }
  }
}

/** What to run: a few long replicas, which fix c, and many short ones, which fix the exponents. */
class RunPlan {
  readonly agentsMove: boolean;
  /**
   * The value of c at which the long runs are made: the best guess so far at the critical value.
   */
  centre: number;
  /** The time indices at which the fitted slopes start, and at which the long runs end. */
  first: number;
  last: number;
  /** The number of blocks of each long run. */
  blocks: number;
  /**
   * Two side runs lie below and above this value of c. It follows `centre` as seldom as it can, so
   * that their blocks add up.
   */
  private sideCentre: number;
  /** The prefactor of the epidemic's radius, as a power of the time. */
  private readonly radiusPrefactor: number;

  constructor(
    private readonly task: SearchTask,
    { parameters: { c, steps, dilution, mobility }, estimates }: SimulatedPoint,
  ) {
    this.agentsMove = agentsMove({ dilution: Number(dilution), mobility: Number(mobility) });
    this.centre = this.sideCentre = Number(c);
    this.first = firstTimeIndex(this.centre);
    this.last = this.first + SHORTEST_SPAN;
    this.blocks = Math.min(task.leastBlocks, LONG_BLOCKS);
    this.radiusPrefactor = Math.sqrt(estimates.spread || 1) / power(Number(steps), RADIUS_EXPONENT);
  }

  /** How far the side runs are from their centre. They measure how the slopes depend on c. */
  get sideOffset(): number {
    return (0.6 * LARGEST_DISTANCE) / sensitivity(DOUBLING_TIMES[this.shortEnd]);
  }

  /** The time index at which the short runs end. */
  private get shortEnd(): number {
    return this.first + SHORTEST_SPAN - 1;
  }

  /** The points to simulate next. The long run at the centre comes first. */
  probes(earlier: readonly SimulatedPoint[]): Probe[] {
    const { centre, sideCentre, sideOffset, shortEnd, last, blocks } = this;
    const probe = (c: number, timeIndex: number, count: number): Probe => ({
      values: {
        c,
        size: Math.min(MAX_SIZE, this.sizeFor(timeIndex)),
        steps: DOUBLING_TIMES[timeIndex],
      },
      blocks: Math.max(FEWEST_BLOCKS, Math.round(count)),
    });
    // The short runs get half the work of the long runs. Short runs at earlier centres are close
    // enough to count towards that.
    const shortBlocks = Math.max(this.task.leastBlocks, (blocks * power(3, last - shortEnd)) / 2);
    const blocksAtEarlierCentres = (this.agentsMove ? [] : earlier)
      .filter(
        ({ parameters: { c, steps } }) =>
          steps === DOUBLING_TIMES[shortEnd] &&
          c !== centre &&
          Math.abs(Number(c) - centre) < sideOffset / 2,
      )
      .reduce((sum, { replicas }) => sum + replicas / REPLICAS_PER_BLOCK, 0);
    const nearbyValues = (this.agentsMove ? NEARBY_OFFSETS : []).map((x) =>
      Number((centre + x / sensitivity(DOUBLING_TIMES[last])).toPrecision(5)),
    );
    return [
      ...[centre, ...nearbyValues].flatMap((c) => [
        probe(c, last, blocks),
        probe(c, shortEnd, shortBlocks - blocksAtEarlierCentres),
      ]),
      ...[-sideOffset, sideOffset].map((offset) =>
        probe(
          Number((sideCentre + offset).toPrecision(4)),
          shortEnd,
          shortBlocks / (this.agentsMove ? 1 : 12),
        ),
      ),
    ];
  }

  moveTo(c: number): void {
    [this.centre] = SearchAxis.within(0, 1, 0.01 / sensitivity(DOUBLING_TIMES[this.last])).around(
      c,
      1,
    );
    if (Math.abs(this.centre - this.sideCentre) > this.sideOffset / 3)
      this.sideCentre = this.centre;
  }

  /**
   * Drops the earliest slopes from the fit. Returns false if the runs cannot be made long enough
   * for that.
   */
  startLater(): boolean {
    const last = Math.max(this.last, this.first + 1 + SHORTEST_SPAN);
    if (!this.canReach(last)) return false;
    [this.first, this.last] = [this.first + 1, last];
    return true;
  }

  /**
   * Lengthens the long runs until the forecast of their noise is about `noise`. Returns whether
   * they became longer.
   */
  lengthenFor(noise: number): boolean {
    // A history of moves costs seven times as much for each doubling of the time, so more blocks
    // are cheaper than longer runs.
    if (this.agentsMove) return false;
    const { first, last } = this;
    const shortest = first + SHORTEST_SPAN;
    const forecast = (): number =>
      ONE_REPLICA_NOISE /
      Math.sqrt(this.blocks * REPLICAS_PER_BLOCK) /
      sensitivity(DOUBLING_TIMES[shortest]) /
      power(GAIN_PER_DOUBLING, this.last - shortest);
    while (
      forecast() > 1.25 * noise &&
      this.last < first + LONGEST_SPAN &&
      this.canReach(this.last + 1)
    )
      this.last++;
    return this.last > last;
  }

  private canReach(timeIndex: number): boolean {
    return timeIndex < DOUBLING_TIMES.length && this.sizeFor(timeIndex) <= MAX_SIZE;
  }

  /**
   * The side of the lattice for a run that ends at this time index. The farthest of the infected
   * are about two root-mean-square distances out. A larger lattice costs nothing while agents stand
   * still, but is most of the cost when they move.
   */
  private sizeFor(timeIndex: number): number {
    const side =
      (this.agentsMove ? 3.3 : 6) *
      this.radiusPrefactor *
      power(DOUBLING_TIMES[timeIndex], RADIUS_EXPONENT);
    // Add a margin of 20 sites, and round up to a multiple of ten.
    return 10 * Math.ceil(2 + side / 10);
  }
}
