// The first stage of the method `asymptotic`: a rough critical value, from short runs that grow or
// die. θ and δ are the local slopes of ln infected and of −ln survival on ln t. Both level off at the
// critical point. Above it θ rises and δ falls to 0, and below it they do the reverse. That holds in
// every universality class.
import type { SearchResult, SearchRoutine, SimulatedPoint } from '@episweep/model';
import { Response } from './response.js';
import { type CellRuns, type Clock, DOUBLING_ROWS, roundTo } from './runs.js';

/** The short runs cover this many doublings of the time after the transient. */
const SPAN: number = 2;

/**
 * The walk from the dying end changes the value by this factor, or by this share of the interval.
 * Small steps never go far into the epidemic phase, where runs are costly.
 */
const WALK_RATIO: number = 1.25;
const WALK_SHARE: number = 1 / 8;

/** A walk up from 0 starts at this share of the interval. */
const WALK_START: number = 1 / 64;

const MOST_HALVINGS: number = 12;

/** A value that is not clearly on one side gets blocks until so many replicas survive, or it has the most. */
const SURVIVORS: number = 1000;
const MOST_BLOCKS = { still: 64, moving: 16 } as const;

/** An epidemic with a θ below this is surely dying, and one with a δ below this has stopped dying. */
const DYING_THETA: number = -0.2;
const SETTLED_DELTA: number = 0.02;

/** Two values whose θ differ by an amount in this range show how θ depends on the value. */
const [LEAST_GAP, GOOD_GAP, MOST_GAP] = [0.2, 0.4, 0.7];
const MOST_GAP_TRIES: number = 8;

/** The blocks of the runs that close in on the expected θ, one after the other. */
const AIMING_BLOCKS: readonly number[] = [4, 16];

/** A place near the critical point, from which the longer runs start. */
export interface Rough {
  readonly value: number;
  readonly clock: Clock;
  readonly response: Response;
  /** A run there, which ends at the time index `timeIndex`. */
  readonly run: SimulatedPoint;
  readonly timeIndex: number;
}

interface Trial {
  readonly value: number;
  readonly run: SimulatedPoint;
  readonly theta: number;
  readonly grows: boolean;
  readonly isClear: boolean;
}

const NO_TRANSITION: SearchResult = { status: 'no transition' };

export function* bracket(runs: CellRuns): SearchRoutine<Rough | SearchResult> {
  const { task } = runs;
  const tooSlow = (value: number): SearchResult => ({
    status: 'limit',
    cause: `finds no growth before ${task.control} = ${value}, where an infection lasts too long for its longest run`,
  });
  let [start, end] = [task.low, task.high];
  if (!runs.model.growsUpward(task)) [start, end] = [end, start];

  let dying = yield* tryAt(runs, start);
  if (!dying) return tooSlow(start);
  if (dying.grows && !dying.isClear) return yield* measureResponse(runs, start, 0);
  if (dying.grows) {
    [start, end] = [end, start];
    dying = yield* tryAt(runs, start);
    if (!dying || (dying.grows && dying.isClear)) return NO_TRANSITION;
    if (dying.grows) return yield* measureResponse(runs, start, 0);
  }

  let growing: Trial | undefined;
  while (!growing) {
    if (dying.value === end)
      return dying.isClear ? NO_TRANSITION : yield* measureResponse(runs, end, 0);
    const value: number = stepTowards(dying.value, end, task.high - task.low);
    const trial: Trial | undefined = yield* tryAt(runs, value);
    if (!trial) return tooSlow(value);
    if (trial.grows) growing = trial;
    else dying = trial;
  }
  for (let halvings = 0; ; halvings++) {
    const width = Math.abs(growing.value - dying.value);
    const value = roundTo((growing.value + dying.value) / 2, width / 10);
    const isClose = !growing.isClear && growing.theta - dying.theta < GOOD_GAP;
    if (isClose || halvings === MOST_HALVINGS) return yield* measureResponse(runs, value, width);
    const trial: Trial | undefined = yield* tryAt(runs, value);
    if (!trial) return tooSlow(value);
    if (trial.grows) growing = trial;
    else dying = trial;
  }
}

function stepTowards(value: number, end: number, width: number): number {
  const isUp = end > value;
  const byRatio = Math.abs(value) * (isUp ? WALK_RATIO - 1 : 1 - 1 / WALK_RATIO);
  // A walk by ratios would never reach 0, nor leave it.
  const least = value === 0 ? WALK_START * width : value * end <= 0 ? (WALK_START * width) / 8 : 0;
  const step = Math.min(WALK_SHARE * width, Math.max(byRatio, least));
  const next = roundTo(value + (isUp ? step : -step), step / 10);
  return isUp ? Math.min(end, next) : Math.max(end, next);
}

/** Runs one value until it is clear whether the epidemic grows, or has had its share of replicas. */
function* tryAt(
  runs: CellRuns,
  value: number,
  clock: Clock | undefined = runs.clockAt(value),
): SearchRoutine<Trial | undefined> {
  if (!clock) return undefined;
  const last = clock.first + SPAN;
  const size = runs.model.firstSize(runs.task.cell, DOUBLING_ROWS[last]);
  const mostBlocks = MOST_BLOCKS[runs.model.hasMobility(runs.pointAt(value)) ? 'moving' : 'still'];
  const { likelyTheta = NaN } = runs.model;
  for (let blocks = 1; ;) {
    const [run] = yield { probes: [runs.probe(value, clock, last, size, blocks)] };
    const { estimates, replicas } = run;
    const { wrapped, survival, [`theta${last}`]: theta, [`delta${last}`]: delta } = estimates;
    const survivors = survival * replicas;
    // An epidemic that has filled the lattice slows down too, and is far from dying.
    const hasFilledLattice = wrapped > Math.max(0.25, survival / 2);
    // The number of replicas that die in a doubling of the time is nearly Poisson.
    const deltaError = Math.sqrt(1 + Math.LN2 * delta * survivors) / (Math.LN2 * survivors);
    const surelyGrows = hasFilledLattice || (theta > 0 && delta + 2 * deltaError < SETTLED_DELTA);
    // θ is not finite if every replica died.
    const surelyDies =
      survivors === 0 ? blocks > 1 : theta + 3 / Math.sqrt(survivors) < DYING_THETA;
    const drift = theta - estimates[`theta${last - 1}`] - (delta - estimates[`delta${last - 1}`]);
    const isOnOneSide = Math.abs(theta - likelyTheta) > 3 / Math.sqrt(survivors) && survivors >= 30;
    const isLast = survivors >= SURVIVORS || blocks >= mostBlocks || isOnOneSide;
    const seemsToGrow = likelyTheta ? theta > likelyTheta : theta > 0 && drift > 0;
    if (surelyGrows || surelyDies || isLast || (blocks > 1 && !(theta > 4 * DYING_THETA)))
      return {
        value,
        run,
        theta,
        grows: surelyGrows || (!surelyDies && seemsToGrow),
        isClear: surelyGrows || !(theta > DYING_THETA),
      };
    blocks = Math.min(mostBlocks, Math.ceil(blocks * Math.min(4, (1.1 * SURVIVORS) / survivors)));
  }
}

/** Finds how fast θ changes with the value, by runs on both sides of `centre`. `width` is a first guess at their distance. */
function* measureResponse(
  runs: CellRuns,
  centre: number,
  width: number,
): SearchRoutine<Rough | SearchResult> {
  const clock = runs.clockAt(centre);
  const middle = yield* tryAt(runs, centre, clock);
  let offset =
    width / 2 || Math.min(runs.task.high - runs.task.low, Math.abs(centre) || Infinity) / 16;
  for (let tries = 0; clock && middle && tries < MOST_GAP_TRIES; tries++) {
    const [below, above] = [-offset, offset].map((shift) => runs.valueNear(centre, shift));
    const timeIndex = clock.first + SPAN;
    const size = runs.model.firstSize(runs.task.cell, DOUBLING_ROWS[timeIndex]);
    const blocks = Math.max(4, middle.run.leftOut.length);
    const sides = yield {
      probes: [below, above].map((value) => runs.probe(value, clock, timeIndex, size, blocks)),
    };
    const [low, high] = sides.map(({ estimates }) => estimates[`theta${timeIndex}`]);
    const gap = Math.abs(high - low);
    if (gap >= LEAST_GAP && gap <= MOST_GAP) {
      const response = new Response((high - low) / (above - below), DOUBLING_ROWS[timeIndex]);
      return yield* aim(runs, { value: centre, clock, response, run: middle.run, timeIndex });
    }
    offset *= gap < LEAST_GAP ? Math.min(4, GOOD_GAP / gap) : 1 / 2;
  }
  return {
    status: 'limit',
    cause: `finds that ${runs.task.control} has too little effect on the growth near ${centre} to place a transition`,
  };
}

/** Moves to the value at which the short runs have the θ that the model expects, if it expects one. */
function* aim(runs: CellRuns, rough: Rough): SearchRoutine<Rough> {
  const { likelyTheta } = runs.model;
  if (likelyTheta === undefined) return rough;
  const { clock, timeIndex, response } = rough;
  const size = runs.model.firstSize(runs.task.cell, DOUBLING_ROWS[timeIndex]);
  const better = ({ value, run }: Rough): number => {
    const miss = likelyTheta - run.estimates[`theta${timeIndex}`] || 0;
    const shift = Math.max(-GOOD_GAP, Math.min(GOOD_GAP, miss)) / response.at(timeIndex);
    return runs.valueNear(value, shift);
  };
  for (const blocks of AIMING_BLOCKS) {
    const value = better(rough);
    const [run] = yield { probes: [runs.probe(value, clock, timeIndex, size, blocks)] };
    rough = { ...rough, value, run };
  }
  return { ...rough, value: better(rough) };
}
