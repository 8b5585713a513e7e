// The solver's settings: their defaults, and the conflicts between them that are refused.
import { divides, roundDecimal, rowCount } from '@episweep/language';
import type { Parameter, Values } from '@episweep/model';

export type Settings = {
  readonly solver: 'map' | 'rk4' | 'rk45' | 'stiff' | 'gillespie' | 'agents';
  readonly dt: number;
  readonly tolerance: number;
  readonly clamp: boolean;
  readonly duration: number;
  readonly record_every: number;
};

/** The settings together with the values of the definition's own parameters. */
export type Point = Settings & Values;

const MAX_TIME: number = 1e12;
const MAX_STEPS: number = 1e11;
const MAX_RECORDED_VALUES: number = 2e7;

/** The default `dt` of `stiff`, which no run is longer than. */
export const UNLIMITED_STEP: number = MAX_TIME;

/** By default, `stiff` records a run that is longer than this in so many intervals. */
const [LONG_RUN, LONG_RUN_INTERVALS] = [1e5, 100];

export const SETTINGS: Readonly<Record<keyof Settings, Parameter>> = {
  solver: {
    type: 'choice',
    description:
      'Difference equations, fixed or adaptive Runge-Kutta, single events, or individuals in steps',
    remark: 'stiff is implicit, for rates of very different speeds',
    default: 'rk45',
    choices: ['map', 'rk4', 'rk45', 'stiff', 'gillespie', 'agents'],
  },
  dt: {
    type: 'real',
    description:
      'Time step, and for rk45 the longest; 1 for map and rk45 if left out, and else 0.1',
    remark: 'for stiff it is the longest step, and has no limit if left out',
    optional: true,
    min: 1e-12,
    max: MAX_TIME,
  },
  tolerance: {
    type: 'real',
    description: 'Relative error of a step',
    default: 1e-9,
    min: 1e-13,
    max: 0.01,
    when: { name: 'solver', is: ['rk45', 'stiff'] },
  },
  clamp: {
    type: 'boolean',
    description: 'Sets a stock that falls below zero to zero',
    default: false,
  },
  duration: {
    type: 'real',
    description: 'Time at which the run ends',
    default: 100,
    min: 1e-12,
    max: MAX_TIME,
  },
  record_every: {
    type: 'real',
    description:
      'Time between the rows of series, and 0 for none; dt for map if left out, and else 1',
    remark: 'stiff takes a hundredth of a duration above 100,000',
    optional: true,
    observes: true,
    min: 0,
    max: MAX_TIME,
  },
};

export const isRandom = ({ solver }: Settings): boolean =>
  solver === 'gillespie' || solver === 'agents';

export const isAdaptive = ({ solver }: Settings): boolean =>
  solver === 'rk45' || solver === 'stiff';

/** Whether the solver looks at the rates only at whole steps. */
export const isDiscrete = ({ solver }: Settings): boolean =>
  solver === 'map' || solver === 'agents';

/** Whether a stock with a constant rate of change is exactly start + rate·t. */
export const readsClocksAsTime = (settings: Settings): boolean =>
  !isRandom(settings) && !settings.clamp;

const hasFixedSteps = (settings: Settings): boolean =>
  !isAdaptive(settings) && settings.solver !== 'gillespie';

const intervalOfLongRun = ({ duration }: Settings): number =>
  roundDecimal(duration / LONG_RUN_INTERVALS);

/** The defaults of `dt` and `record_every`, which depend on the solver. */
export function completeSettings(point: Settings): Partial<Settings> {
  const { solver, duration } = point;
  const usualStep =
    solver === 'stiff' ? UNLIMITED_STEP : solver === 'map' || solver === 'rk45' ? 1 : 0.1;
  const { dt = usualStep } = point as Partial<Settings>;
  if (solver === 'stiff' && duration > LONG_RUN)
    return { dt, record_every: point.record_every ?? intervalOfLongRun(point) };
  const aboutOne =
    hasFixedSteps(point) && !divides(dt, 1) ? roundDecimal(Math.ceil(1 / dt) * dt) : 1;
  return { dt, record_every: point.record_every ?? (solver === 'map' ? dt : aboutOne) };
}

/** Finds a conflict between the settings. `columns` is the number of stocks and variables. */
export function checkSettings(
  point: Settings,
  columns: number,
): { key: string; cause: string } | undefined {
  const { solver, dt, duration, record_every: every } = point;
  if (duration / dt > MAX_STEPS)
    return {
      key: 'duration',
      cause: `a duration of ${duration} is more than 10¹¹ steps of dt = ${dt}. Raise dt, or use the solver stiff.`,
    };
  if (rowCount(point) * columns > MAX_RECORDED_VALUES)
    return {
      key: 'duration',
      cause: `each point would have ${rowCount(point)} rows in series. Raise record_every, to ${intervalOfLongRun(point)} for example, or set it to 0.`,
    };
  if (!hasFixedSteps(point)) return undefined;
  if (every > 0 && !divides(dt, every))
    return {
      key: 'record_every',
      cause: `record_every is ${every}, which is no whole number of steps of dt = ${dt}`,
    };
  if (solver !== 'rk4' && !divides(dt, duration))
    return {
      key: 'duration',
      cause: `duration is ${duration}, which is no whole number of steps of dt = ${dt}`,
    };
  return undefined;
}
