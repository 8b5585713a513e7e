import { Exponentials, type Xoshiro } from '@episweep/core';
import { dependsOnTime } from '../language/system.js';
import type { Equations } from '../machine/equations.js';
import type { Advance } from './fixed-steps.js';
import type { Settings } from './settings.js';

/** A replica whose present rate would give more events than this is given up: it would take many minutes. */
const MOST_EVENTS: number = 1e10;

/**
 * Gillespie's direct method. A negative rate runs its flow backward, and nobody leaves an empty stock.
 * Rates that change smoothly with the time are held at their middle value for up to dt.
 */
export function gillespie(
  equations: Equations,
  { dt, duration }: Settings,
  generator: Xoshiro,
): Advance {
  const { stocks, rates, peaks, peakTimes, evaluate, system } = equations;
  const { flows } = system.definition;
  // For flow f, its source is at 2f and its target at 2f + 1.
  const ends = Int32Array.from(flows.flatMap(({ from, to }) => [from, to]));
  const totals = new Float64Array(flows.length);
  const waits = new Exponentials(generator);
  const longest = dependsOnTime(system) ? dt : Infinity;

  function run(t: number, end: number): boolean {
    const middle = (t + end) / 2;
    for (;;) {
      evaluate(middle);
      let total = 0;
      for (let flow = 0; flow < totals.length; flow++) {
        const source = ends[2 * flow + (rates[flow] < 0 ? 1 : 0)];
        if (source < 0 || stocks[source] >= 1) total += Math.abs(rates[flow]);
        totals[flow] = total;
      }
      if (!(total * (duration - t) <= MOST_EVENTS)) return false;
      t += waits.next() / total;
      if (t >= end) return true;
      const pick = generator.uniform() * total;
      let flow = 0;
      while (flow + 1 < totals.length && totals[flow] <= pick) flow++;
      const side = 2 * flow + (rates[flow] < 0 ? 1 : 0);
      const target = ends[side ^ 1];
      if (ends[side] >= 0) stocks[ends[side]]--;
      if (target >= 0 && ++stocks[target] > peaks[target]) {
        peaks[target] = stocks[target];
        peakTimes[target] = t;
      }
    }
  }

  return (from, to) => {
    const slices = Math.max(1, Math.ceil((to - from) / longest - 1e-9));
    const length = (to - from) / slices;
    for (let i = 0; i < slices; i++)
      if (!run(from + i * length, from + (i + 1) * length)) return false;
    return true;
  };
}
