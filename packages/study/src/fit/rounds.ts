// The rounds of one fit: climbs from random starts, the polishing of the best, and the profiles. A profile
// may find a higher optimum, from which the fit then goes on.
import type { FitTask, Tally } from '@episweep/model';
import type { BlockRequest } from '../requests.js';
import type { Answer, Question } from '../study.js';

/** A maximum of the likelihood, with the profile of each quantity: the free parameters, and then r0. */
export interface Optimum {
  readonly summary: Tally;
  /** Undefined for an r0 that does not exist at this optimum. */
  readonly profiles: readonly (Tally | undefined)[];
}

export interface Findings {
  /** The best first, and then others that lie within its 95% cutoff. Empty if the model failed at every start. */
  readonly optima: readonly Optimum[];
  readonly starts: number;
  /** The starts that ended about as high as the best optimum. */
  readonly hits: number;
  /** False if the profiles were still finding higher optima. */
  readonly hasSettled: boolean;
}

export interface Plan {
  readonly seed: number;
  readonly starts: number;
  readonly parameters: number;
  readonly hasR0: boolean;
  /** How far the log-likelihood falls at the ends of an interval. */
  readonly cutoff: number;
  request(task: FitTask): BlockRequest;
}

/** Rounds that end with undefined were stopped, or a worker could not compute one of their tasks. */
type Rounds<Result> = Generator<Question, Result | undefined, Answer>;

/** The starts are doubled until so many have reached the best optimum, but only so often. */
const [WANTED_HITS, MOST_DOUBLINGS] = [3, 3];

/** Two log-likelihoods that differ by less than this are the same for any purpose. */
const SAME_HEIGHT: number = 0.05;

/** A profile has found a better optimum if that is higher by this much. */
const HIGHER: number = 1e-3;

const [MOST_RESTARTS, MOST_OPTIMA] = [8, 4];

export const heightOf = ({ logLikelihood }: Tally): number => logLikelihood?.[0] ?? -Infinity;

const highestOf = (results: readonly Tally[]): Tally =>
  results.reduce((best, other) => (heightOf(other) > heightOf(best) ? other : best));

export function* fitRounds(plan: Plan): Rounds<Findings> {
  const { seed, cutoff } = plan;
  const starts: Tally[] = [];
  const hitsOf = (top: Tally): number =>
    starts.filter((start) => heightOf(start) > heightOf(top) - SAME_HEIGHT).length;
  for (let i = 0; i <= MOST_DOUBLINGS; i++) {
    const length = starts.length || plan.starts;
    const indices = Array.from({ length }, (_, k) => starts.length + k);
    const more = yield* compute(
      plan,
      indices.map((index) => ({ kind: 'start', seed, index })),
    );
    if (!more) return undefined;
    for (const start of more) starts.push(start);
    if (hitsOf(highestOf(starts)) >= WANTED_HITS) break;
  }
  let candidate = highestOf(starts);
  if (heightOf(candidate) === -Infinity)
    return { optima: [], starts: starts.length, hits: 0, hasSettled: true };

  const candidates = starts.toSorted(
    (a, b) => Number(heightOf(b) > heightOf(a)) - Number(heightOf(b) < heightOf(a)),
  );
  for (let restarts = 0; ; restarts++) {
    const best = yield* examine(plan, candidate);
    if (!best) return undefined;
    const [optima, top] = [[best], heightOf(best.summary)];
    const highestSeen = (): Tally =>
      highestOf(
        optima.flatMap(({ summary, profiles }) => [
          summary,
          ...profiles.filter((own) => own !== undefined),
        ]),
      );
    for (const other of candidates) {
      if (heightOf(highestSeen()) > top + HIGHER) break;
      if (heightOf(other) < top - cutoff || optima.length === MOST_OPTIMA) break;
      if (!optima.every((optimum) => liesApart(other, optimum))) continue;
      const rival = yield* examine(plan, other, top);
      if (!rival) return undefined;
      if (optima.every((optimum) => liesApart(rival.summary, optimum))) optima.push(rival);
    }
    candidate = highestSeen();
    const gain = heightOf(candidate) - top;
    if (gain <= HIGHER || restarts === MOST_RESTARTS)
      return {
        optima,
        starts: starts.length,
        hits: hitsOf(best.summary),
        hasSettled: gain < SAME_HEIGHT,
      };
  }
}

function* compute(plan: Plan, tasks: readonly FitTask[]): Rounds<Tally[]> {
  const requests = tasks.map((task) => plan.request(task));
  const answer = yield { requests, wantsEstimates: false, wantsResults: true };
  const results = answer?.results?.filter((result) => result !== undefined);
  return results?.length === tasks.length ? results : undefined;
}

/** Polishes a result, and profiles it. `top` is the height of the best optimum, if this is not that. */
function* examine(plan: Plan, result: Tally, top?: number): Rounds<Optimum> {
  const [summary] = (yield* compute(plan, [{ kind: 'optimum', values: [...result.values] }])) ?? [];
  if (!summary) return undefined;
  const hasR0 = plan.hasR0 && summary.r0[0] > 0 && summary.r0[0] < Infinity;
  const quantities = [...Array(plan.parameters).keys(), ...(hasR0 ? ['r0' as const] : [])];
  const shared = {
    kind: 'profile',
    values: [...summary.values],
    top: top ?? heightOf(summary),
  } as const;
  const profiles = yield* compute(
    plan,
    quantities.map((of) => ({ ...shared, of })),
  );
  return profiles && { summary, profiles };
}

/**
 * Whether a result belongs to another peak than an optimum. It does if, on the way to it, the profile of
 * some parameter dips below the result's own height. A result on the same ridge or slope is never above
 * that profile.
 */
function liesApart(result: Tally, { summary, profiles }: Optimum): boolean {
  return Array.from(result.values).some((value, j) => {
    const { held, heights } = profiles[j] as Tally;
    const way = Math.sign(value - summary.values[j]);
    const outward = [...held.keys()].filter((i) => way * (held[i] - summary.values[j]) >= 0);
    if (way < 0) outward.reverse();
    const passed = outward.filter((i) => way * (held[i] - value) <= 0);
    if (way === 0 || passed.length === 0) return false;
    const [last, next] = [outward[passed.length - 1], outward.at(passed.length)];
    // Between two points the profile is taken to be no higher than the higher of them, give or take its curvature.
    const beside =
      next === undefined ? Infinity : Math.max(heights[last], heights[next]) + 3 * SAME_HEIGHT;
    const lowest = Math.min(beside, ...passed.map((i) => heights[i]));
    return lowest < heightOf(result) - SAME_HEIGHT;
  });
}
