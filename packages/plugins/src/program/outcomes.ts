// A replica's outcomes are its values at the last time. They are its last row, unless it has ended
// early and counts as zero from then on. The longest replica cannot tell the last time, since all may
// end early, so the description does.
import { describeValues, ModelMistake, type Tables, type Values } from '@episweep/model';
import { type Description, TIME } from './description.js';
import type { Printed } from './row-reader.js';

/** Printed times are rounded. One counts as the last time if it is within both these shares. */
const SHARE_OF_TIME: number = 1e-4;
const SHARE_OF_STEP: number = 0.05;

/** The outcomes of a call's replicas, as one row for each with all the columns. */
export function outcomesOf(
  description: Description,
  point: Values,
  { values, starts }: Printed,
): Float64Array {
  const names = Object.keys(description.columns);
  const [width, column] = [names.length, names.indexOf(TIME)];
  if (column < 0) return values;
  const lastTime = lastTimeOf(description, point);
  const outcomes = new Float64Array((starts.length - 1) * width);
  for (let i = 1; i < starts.length; i++) {
    const last = (starts[i] - 1) * width;
    if (lastTime !== undefined) {
      const time = values[last + column];
      const step = starts[i] - starts[i - 1] > 1 ? time - values[last - width + column] : 0;
      const slack = slackOf(lastTime, step);
      if (time > lastTime + slack)
        throw new ModelMistake(
          `${description.name} printed t = ${time} at ${describeValues(point) || 'its point'}, and last_time is ${lastTime}. Set last_time in the description to the last t of a replica that does not end early.`,
        );
      if (time < lastTime - slack) continue;
    }
    for (let j = 0; j < width; j++) outcomes[(i - 1) * width + j] = values[last + j];
  }
  return outcomes;
}

/** Warns if the longest replica stops just short of the last time, as when a loop ends at n − 1. */
export function lastTimeWarnings(
  description: Description,
  point: Values,
  tables: Tables | undefined,
): string[] {
  const lastTime = lastTimeOf(description, point);
  const times = tables?.series?.[TIME];
  if (lastTime === undefined || !times || times.length < 2) return [];
  const [before, time] = [Number(times[times.length - 2]), Number(times[times.length - 1])];
  const [gap, step] = [lastTime - time, time - before];
  return gap > slackOf(lastTime, step) && gap < step + slackOf(lastTime, step)
    ? [
        `the longest replica ends at t = ${time}, just before last_time, so all count as 0 in points; if the program never goes further, lower last_time`,
      ]
    : [];
}

function slackOf(lastTime: number, step: number): number {
  return Math.min(SHARE_OF_TIME * Math.abs(lastTime), SHARE_OF_STEP * step);
}

function lastTimeOf({ lastTime }: Description, point: Values): number | undefined {
  return typeof lastTime === 'string' ? Number(point[lastTime]) : lastTime;
}
