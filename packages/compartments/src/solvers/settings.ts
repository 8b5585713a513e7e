import type { Parameter, Values } from '@episweep/model';

export type Settings = {
  readonly solver: 'map' | 'rk4' | 'rk45' | 'gillespie' | 'agents';
  readonly dt: number;
  readonly tolerance: number;
  readonly clamp: boolean;
  readonly duration: number;
  readonly record_every: number;
};

export type Point = Settings & Values;

const MAX_TIME: number = 1e12;
const MAX_STEPS: number = 1e11;
const MAX_RECORDED_VALUES: number = 2e7;

export const SETTINGS: Readonly<Record<keyof Settings, Parameter>> = {
  solver: {
    type: 'choice',
    description:
      'Difference equations, fixed or adaptive Runge-Kutta, single events, or individuals in steps',
    default: 'rk45',
    choices: ['map', 'rk4', 'rk45', 'gillespie', 'agents'],
  },
  dt: {
    type: 'real',
    description:
      'Time step, and for rk45 the longest; 1 for map and rk45 if left out, and else 0.1',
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
    when: { name: 'solver', is: ['rk45'] },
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
    optional: true,
    min: 0,
    max: MAX_TIME,
  },
};

export const isRandom = ({ solver }: Settings): boolean =>
  solver === 'gillespie' || solver === 'agents';

/** Whether the solver looks at the rates only at whole steps. */
export const isDiscrete = ({ solver }: Settings): boolean =>
  solver === 'map' || solver === 'agents';

/** Whether a stock with a constant rate of change is exactly start + rate·t. */
export const readsClocksAsTime = (settings: Settings): boolean =>
  !isRandom(settings) && !settings.clamp;

const hasFixedSteps = ({ solver }: Settings): boolean =>
  solver !== 'rk45' && solver !== 'gillespie';

/** Without the last bits that sums and products of decimals pick up. */
export const tidy = (time: number): number =>
  Number.isInteger(time) ? time : Number(time.toPrecision(14));

/** How many times a length fits, allowing for rounding. */
export const timesIn = (whole: number, part: number): number =>
  Math.floor((whole / part) * (1 + 1e-12));

const divides = (part: number, whole: number): boolean =>
  timesIn(whole, part) * part > whole * (1 - 1e-11);

export function completeSettings(point: Settings): Partial<Settings> {
  const { solver, dt = solver === 'map' || solver === 'rk45' ? 1 : 0.1 } =
    point as Partial<Settings>;
  const aboutOne = hasFixedSteps(point) && !divides(dt, 1) ? tidy(Math.ceil(1 / dt) * dt) : 1;
  return { dt, record_every: point.record_every ?? (solver === 'map' ? dt : aboutOne) };
}

/** The rows of a time course: one at 0, and one at the end even where that is off the beat. */
export function rowCount({
  duration,
  record_every: every,
}: Pick<Settings, 'duration' | 'record_every'>): number {
  return every === 0 ? 0 : timesIn(duration, every) + (divides(every, duration) ? 1 : 2);
}

let lastTimes: { key: string; times: Float64Array } | undefined;

/** The points of a sweep mostly share these, so the array must not be changed. */
export function recordTimes(settings: Pick<Settings, 'duration' | 'record_every'>): Float64Array {
  const key = `${settings.duration} ${settings.record_every}`;
  if (lastTimes?.key === key) return lastTimes.times;
  const times = new Float64Array(rowCount(settings));
  for (let i = 0; i < times.length; i++)
    times[i] = Math.min(settings.duration, tidy(i * settings.record_every));
  lastTimes = { key, times };
  return times;
}

export function checkSettings(
  point: Settings,
  columns: number,
): { key: string; cause: string } | undefined {
  const { solver, dt, duration, record_every: every } = point;
  if (duration / dt > MAX_STEPS)
    return {
      key: 'duration',
      cause: `a duration of ${duration} is more than 10¹¹ steps of dt = ${dt}`,
    };
  if (rowCount(point) * columns > MAX_RECORDED_VALUES)
    return {
      key: 'duration',
      cause: `each point would have ${rowCount(point)} rows in series. Raise record_every, or set it to 0.`,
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
