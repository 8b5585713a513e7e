// The times at which a run is recorded, and the arithmetic on decimal times that they need.

/** The settings that decide the times of the rows. */
type Recording = Readonly<Record<'duration' | 'record_every', number>>;

/**
 * Rounds a time to 14 digits, which removes the errors that sums and products of decimals pick up.
 */
export const roundDecimal = (time: number): number =>
  Number.isInteger(time) ? time : Number(time.toPrecision(14));

/** How many times `part` fits into `whole`, allowing for rounding. */
export const countFitting = (whole: number, part: number): number =>
  Math.floor((whole / part) * (1 + 1e-12));

/** Whether `whole` is a whole multiple of `part`, allowing for rounding. */
export const divides = (part: number, whole: number): boolean =>
  countFitting(whole, part) * part > whole * (1 - 1e-11);

/**
 * The number of rows of a time course. There is one at t = 0, and one at the end even if the
 * duration is no multiple of `record_every`.
 */
export function rowCount({ duration, record_every: every }: Recording): number {
  return every === 0 ? 0 : countFitting(duration, every) + (divides(every, duration) ? 1 : 2);
}

let lastTimes: { key: string; times: Float64Array } | undefined;

/**
 * The times of the rows. Successive points with the same settings share the array, so it must not
 * be changed.
 */
export function recordTimes(settings: Recording): Float64Array {
  const key = `${settings.duration} ${settings.record_every}`;
  if (lastTimes?.key === key) return lastTimes.times;
  const times = new Float64Array(rowCount(settings));
  for (let i = 0; i < times.length; i++)
    times[i] = Math.min(settings.duration, roundDecimal(i * settings.record_every));
  lastTimes = { key, times };
  return times;
}
