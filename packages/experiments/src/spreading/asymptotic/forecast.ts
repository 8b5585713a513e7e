// Forecasts the runs of the method `asymptotic`. It follows the method's own plan of runs, with the
// model's guesses in place of measurements. No result depends on these numbers.
import type { ForecastTask, SearchForecast, TypicalRound } from '@episweep/model';
import type { Rough } from './bracket.js';
import { Response } from './response.js';
import { RunPlan } from './run-plan.js';
import { CellRuns, DOUBLING_ROWS, power, SHORTEST_SPAN, type SpreadingRuns } from './runs.js';

/** The bracket takes about so many short runs of so many blocks, which cover two doublings of the time. */
const [SHORT_RUNS, SHORT_BLOCKS, SHORT_SPAN] = [12, 5, 2];

/**
 * The noise of the critical value is the plan's `unit`, times the root of this over the long runs' survivors.
 * That is for the shortest fit, and the number falls as the fourth power of the doublings that a fit covers.
 */
const SURVIVORS_FOR_UNIT_NOISE: number = 7;

/** Runs are lengthened while their noise is more than this many tolerances. */
const MOST_EXCESS: number = 1.5;

/** The error of finite time is at most the tolerance if the plan's `unit` is at most this many tolerances. */
const MOST_UNITS: number = 75;

/** From this many tolerances on, some seeds need longer runs. With mobility, those cost ten times as much. */
const DOUBTFUL_UNITS: number = 50;
const DOUBT: string =
  'with mobility and so tight a tolerance, some seeds need runs twice as long as others';

/** The last runs are made this many times, because their centre moves. */
const LAST_RUNS: number = 1.3;

export function forecastRuns(task: ForecastTask, model: SpreadingRuns): SearchForecast {
  const runs = new CellRuns(task, model);
  const guess = model.rough(task);
  const { doubt } = guess;
  const value = Math.max(task.low, Math.min(task.high, guess.value));
  const clock = runs.clockAt(value);
  if (!clock) return { rounds: [], doubt: 'an infection may last too long for the longest run' };
  const timeAt = (timeIndex: number): number => DOUBLING_ROWS[timeIndex] * clock.rowTime;

  const timeIndex = clock.first + SHORT_SPAN;
  const size = model.firstSize(task.cell, DOUBLING_ROWS[timeIndex]);
  const rounds: TypicalRound[] = [
    { probes: [runs.probe(value, clock, timeIndex, size, SHORT_BLOCKS)], times: SHORT_RUNS },
  ];
  // A critical value far outside the interval ends the search after its bracket.
  const [time, later] = [timeAt(timeIndex), 2 * timeAt(timeIndex)];
  if (!doubt && Math.abs(guess.value - value) * guess.responseAt(time) > 1) return { rounds };

  const log2Growth = (at: (time: number) => number): number =>
    Math.log(at(later) / at(time)) / Math.LN2;
  const estimates = {
    survival: guess.survivalAt(time),
    spread: guess.radiusAt(time) * guess.radiusAt(time),
    [`z${timeIndex}`]: 2 * log2Growth(guess.radiusAt),
  };
  const rough: Rough = {
    value,
    clock,
    timeIndex,
    response: new Response(
      guess.responseAt(time),
      DOUBLING_ROWS[timeIndex],
      log2Growth(guess.responseAt),
    ),
    run: { parameters: {}, replicas: task.replicasPerBlock, estimates, leftOut: [] },
  };
  const plan = new RunPlan(runs, rough);
  const tolerance = task.tolerance(value);
  const excess = (): number => {
    const replicas = plan.central * plan.blocks * task.replicasPerBlock;
    const survivors = replicas * guess.survivalAt(timeAt(plan.last));
    const gain = power(SHORTEST_SPAN / (plan.last - plan.first), 4);
    return (plan.unit * Math.sqrt((gain * SURVIVORS_FOR_UNIT_NOISE) / survivors)) / tolerance;
  };
  for (
    let probes = plan.probes();
    excess() > MOST_EXCESS && plan.lengthen();
    probes = plan.probes()
  )
    rounds.push({ probes, times: 1 });
  const isErratic = plan.hasMobility && plan.unit > DOUBTFUL_UNITS * tolerance;
  // Only runs with little noise can show that they are too short.
  do {
    plan.blocks = Math.ceil(plan.blocks * Math.max(1, excess() * excess()));
    rounds.push({ probes: plan.probes(), times: LAST_RUNS });
  } while (plan.unit > MOST_UNITS * tolerance && plan.startLater());
  return { rounds, doubt: doubt ?? (isErratic ? DOUBT : undefined) };
}
