// The work of a fit, in the pieces that workers compute: climbs from random starts, the polishing of an
// optimum, and profiles. Each piece is a computation, which the journal keeps like any other.
import { climb, type NoiseName, profile, type Trial } from '@episweep/stats';
import type { Computation } from '../contract.js';
import type { Values } from '../definition/parameter.js';
import { designStream } from '../random/streams.js';
import { computationValues } from '../run/computation.js';
import { concatenate, type Tally, type TallyShape } from '../tally/tally.js';
import { CURVE_ARRAYS, curvesOf, FURTHER_TIMES } from './curves.js';
import { decodeFitData, type Fittable } from './fittable.js';
import { FitProblem, type FreeParameters } from './problem.js';

/** The name of the computation, among those of a model that can be fitted. */
export const FIT: string = 'fit';

/** Raised with every change to the numbers that a task gives, so that older results are not used. */
export const FIT_VERSION: number = 2;

/** The key of the data's hash among a computation's values. No parameter can have this name. */
export const DATA_KEY: string = '@data';
const TASK_KEY: string = '@task';

/** What all tasks of one fit share. */
export interface FitSetup {
  readonly noise: NoiseName;
  readonly free: FreeParameters;
  /** The expression for each column of the data. */
  readonly observe: readonly string[];
  readonly rows: number;
  readonly lastTime: number;
}

/** `values` are those of the free parameters. */
export type FitTask =
  | { readonly kind: 'start'; readonly seed: number; readonly index: number }
  | { readonly kind: 'optimum'; readonly values: readonly number[] }
  | {
      readonly kind: 'profile';
      readonly values: readonly number[];
      /** The index of a free parameter, or r0. */
      readonly of: number | 'r0';
      /** The log-likelihood of the best optimum. */
      readonly top: number;
    };

/** A start is the best of this many random positions. Few keep the starts varied, and many make them good. */
const DRAWS: readonly number[] = [1, 4, 16, 32];

/** While the model fails at every draw, a start draws again, up to this many times. */
const MOST_DRAWS: number = 64;

/** The gains in log-likelihood at which a start ends, and at which the polishing of the best one does. */
const [START_PRECISION, OPTIMUM_PRECISION] = [1e-5, 1e-11];

/** About how many runs of the model a task takes, for each free parameter and one more. */
const RUNS: Readonly<Record<FitTask['kind'], number>> = { start: 30, optimum: 10, profile: 50 };

const MOST_PROFILE_POINTS: number = 512;

/** The values that stand for a task in shards and in the journal. `data` is the hash of the data. */
export function fitTaskValues(fixed: Values, data: string, setup: FitSetup, task: FitTask): Values {
  const text = JSON.stringify({ version: FIT_VERSION, ...setup, ...task });
  return computationValues(FIT, { ...fixed, [DATA_KEY]: data, [TASK_KEY]: text });
}

const taskIn = (values: Values): FitSetup & FitTask =>
  JSON.parse(String(values[TASK_KEY])) as FitSetup & FitTask;

/** The computation that does a fit's tasks. No point asks for it: the study does. */
export function fitComputation(fittable: Fittable): Computation<Values, unknown> {
  return {
    key: () => undefined,
    shape: (values) => shapeOf(taskIn(values)),
    cost(values) {
      const { kind, free, observe, rows, lastTime } = taskIn(values);
      const size = Object.keys(free).length + 1;
      const seconds = RUNS[kind] * size * fittable.seconds(values, rows, lastTime);
      return { seconds, bytes: 8 * rows * observe.length * (size + MOST_PROFILE_POINTS / 8) };
    },
    compute(values, { readInput }) {
      const task = taskIn(values);
      const data = decodeFitData(readInput(String(values[DATA_KEY])));
      const problem = new FitProblem(fittable, data, values, task.noise, task.free);
      if (task.kind === 'start') return runStart(problem, task);
      const given = problem.likelihood.at(problem.likelihood.positionOf(task.values));
      return task.kind === 'optimum' ? polish(problem, given) : runProfile(problem, given, task);
    },
  };
}

function shapeOf({ kind, free, observe, rows }: FitSetup & FitTask): TallyShape {
  const upTo = (atMost: number, ...names: readonly string[]): TallyShape =>
    Object.fromEntries(names.map((name) => [name, { merge: 'once', atMost }]));
  const best = { ...upTo(Object.keys(free).length, 'values'), ...upTo(1, 'logLikelihood') };
  if (kind === 'start') return best;
  if (kind === 'profile')
    return {
      ...best,
      ...upTo(MOST_PROFILE_POINTS, 'held', 'heights'),
      ...upTo(2, 'ends', 'areForced', 'errors'),
    };
  return {
    ...best,
    ...upTo(1, 'hasConverged', 'r0'),
    ...upTo(observe.length, 'scales'),
    ...upTo(observe.length * rows, 'means'),
    ...upTo(observe.length * (rows + FURTHER_TIMES), ...CURVE_ARRAYS),
  };
}

/** Every task gives the best values that it has met. There are none if the model failed throughout. */
function bestOf({ likelihood }: FitProblem, { position, logLikelihood }: Trial): Tally {
  const hasFailed = logLikelihood === -Infinity;
  return {
    values: Float64Array.from(hasFailed ? [] : likelihood.valuesAt(position)),
    logLikelihood: Float64Array.from(hasFailed ? [] : [logLikelihood]),
  };
}

function runStart(problem: FitProblem, { seed, index }: FitTask & { kind: 'start' }): Tally {
  const { likelihood } = problem;
  const random = designStream(seed, '@start', index);
  const draw = (): Trial => likelihood.at(likelihood.axes.map((axis) => axis.draw(random)));
  let best = draw();
  for (
    let i = 1;
    i < (best.logLikelihood > -Infinity ? DRAWS[index % DRAWS.length] : MOST_DRAWS);
    i++
  ) {
    const other = draw();
    if (other.logLikelihood > best.logLikelihood) best = other;
  }
  return bestOf(problem, climb(likelihood, best, START_PRECISION));
}

function polish(problem: FitProblem, start: Trial): Tally {
  const { likelihood, fittable } = problem;
  const optimum = climb(likelihood, start, OPTIMUM_PRECISION);
  if (optimum.logLikelihood === -Infinity) return {};
  const point = problem.pointAt(likelihood.valuesAt(optimum.position));
  return {
    ...bestOf(problem, optimum),
    hasConverged: Float64Array.of(Number(optimum.hasConverged)),
    r0: Float64Array.of(fittable.r0?.(point) ?? NaN),
    scales: Float64Array.from(likelihood.unbiasedScales(optimum)),
    means: concatenate(optimum.means),
    ...curvesOf(problem, optimum),
  };
}

function runProfile(
  problem: FitProblem,
  optimum: Trial,
  { of, top }: FitTask & { kind: 'profile' },
): Tally {
  const { likelihood, fittable } = problem;
  const r0 = (values: readonly number[]): number => fittable.r0?.(problem.pointAt(values)) ?? NaN;
  const found = profile(likelihood, optimum, of === 'r0' ? r0 : of, top);
  return {
    ...bestOf(problem, found.best),
    held: Float64Array.from(found.points, ({ value }) => value),
    heights: Float64Array.from(found.points, ({ logLikelihood }) => logLikelihood),
    ends: Float64Array.from(found.ends, ({ value }) => value),
    areForced: Float64Array.from(found.ends, ({ isForced }) => Number(isForced)),
    errors: Float64Array.of(found.expectedError, found.observedError),
  };
}
