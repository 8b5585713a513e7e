// The method `asymptotic`. It finds the critical point of a spreading model for an infinite lattice
// and an infinite time, and chooses the sizes and the lengths of its runs itself. It assumes no
// universality class: every exponent that it needs, it measures.
import {
  canonical,
  type CriticalEstimate,
  errorColumn,
  type Method,
  moreBlocks,
  type SearchRoutine,
  type SimulatedPoint,
} from '@episweep/model';
import { bracket, type Rough } from './bracket.js';
import { extrapolate, LARGEST_DISTANCE, slopesNear } from './extrapolate.js';
import { forecastRuns } from './forecast.js';
import { observe } from './local-slopes.js';
import { RunPlan } from './run-plan.js';
import { CellRuns, type SpreadingRuns } from './runs.js';

/** The most noise, as a share of the tolerance, that leaves room for the errors of finite time and size. */
const NOISE_ALLOWED: number = 0.9;

/** Runs twice as long cost three times as much, and divide the noise by about this. For less, blocks are cheaper. */
const GAIN_OF_LENGTHENING: number = 1.7;

/** There is no transition if the critical value lies outside the interval by this many standard errors. */
const SURE_SIGMAS: number = 4;

/** The answer must lie this near to the centre of the runs, in units of the distance that the fit accepts. */
const NEAR: number = 0.4;

/** Where there is no critical point, the centre would wander for ever. */
const MOST_MOVES: number = 16;

/** Vojta, Farquhar and Mast (2009) show this for the contact process on a diluted square lattice. */
const FROZEN_DISORDER = {
  status: 'limit',
  cause:
    'assumes power laws, which fail when empty sites never move and individuals can be infected again',
  consequence:
    'the true critical point may lie many errors away, and the exponents drift with the time',
} as const;

/** The critical point of an infinite lattice after an infinite time. */
export function asymptotic(model: SpreadingRuns): Method {
  return {
    name: 'asymptotic',
    version: 3,
    headline: ['theta', 'delta', 'z'],
    chooses: model.chooses,
    check: model.check?.bind(model),
    observe,
    forecast: (task) => forecastRuns(task, model),
    *search(task) {
      const runs = new CellRuns(task, model);
      const rough = yield* bracket(runs);
      if ('status' in rough) return rough;
      const result = yield* refine(runs, rough);
      return result.status === 'converged' && model.hasFrozenDisorder?.(runs.pointAt(rough.value))
        ? { ...result, ...FROZEN_DISORDER }
        : result;
    },
  };
}

/** From a value near the critical one, adds and lengthens runs until the error meets the tolerance. */
function* refine(cellRuns: CellRuns, rough: Rough): SearchRoutine {
  const { task, model } = cellRuns;
  const { control } = task;
  const plan = new RunPlan(cellRuns, rough);
  const byPoint = new Map<string, SimulatedPoint>();
  let soFar: CriticalEstimate | undefined;
  for (let moves = 0; moves <= MOST_MOVES;) {
    const answered = yield { probes: plan.probes(), soFar };
    for (const run of answered) byPoint.set(canonical(run.parameters), run);
    const runs = [...byPoint.values()];
    const [{ parameters, estimates }] = answered;
    plan.learnFrom(answered[0]);
    plan.response = plan.response.measuredFrom(slopesNear(runs, plan));
    const fit = extrapolate(runs, plan);
    if (!fit) {
      // The side runs were too far out for the response that they showed, and are now placed anew.
      moves++;
      continue;
    }

    const { row, noise, finiteTime } = fit;
    const [value, error] = [row[control], row[errorColumn(control)]];
    const isOutside = Math.max(task.low - value, value - task.high) > SURE_SIGMAS * error;
    if (isOutside && Math.max(task.low - plan.centre, plan.centre - task.high) >= 0)
      return { status: 'no transition' };
    const near = NEAR * LARGEST_DISTANCE * plan.unit;
    if (Math.abs(value - plan.centre) > near + noise) {
      plan.moveTowards(value);
      moves++;
      continue;
    }
    if (isOutside) return { status: 'no transition' };

    const { wrapped, wrapped_se } = estimates;
    const chosen = model.chooses.map((name): [string, number] => [name, Number(parameters[name])]);
    soFar = { row: { ...row, ...Object.fromEntries(chosen), wrapped, wrapped_se } };
    const tolerance = task.tolerance(value);
    // The fit is a straight line in the shift from the centre, so a larger noise would be misjudged.
    const wantedNoise = Math.min(NOISE_ALLOWED * tolerance, near);
    const excess = noise / wantedNoise;
    if (excess <= 1 && error <= tolerance) return { status: 'converged', location: soFar };
    if (excess <= 1 && finiteTime > 1.5 * noise) {
      if (!plan.startLater())
        return {
          status: 'limit',
          location: soFar,
          cause: 'would need a longer run or a larger lattice than it may have',
        };
      plan.moveTowards(value);
    } else if (noise <= near && excess > GAIN_OF_LENGTHENING && plan.lengthen()) {
      plan.moveTowards(value);
    } else {
      plan.blocks = moreBlocks(plan.blocks, Math.max(excess, error / tolerance), 1);
      if (Math.abs(value - plan.centre) > Math.max(near / 2, 2 * noise)) plan.moveTowards(value);
    }
  }
  return {
    status: 'limit',
    location: soFar,
    cause: 'finds no value at which the local slopes level off',
  };
}
