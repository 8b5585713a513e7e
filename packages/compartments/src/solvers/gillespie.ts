// A stock is a compartment, such as S or I, and a flow moves individuals between stocks.
import { dependsOnTime } from '@episweep/language';
import { Exponentials, type Xoshiro } from '@episweep/model';
import type { Watch } from '../events/watch.js';
import { resolutionAt } from '../timing/stepping.js';
import type { Equations } from './equations.js';
import type { Settings } from './settings.js';
import type { Advance } from './stops.js';

/** A replica that needs more events than this is given up: it would take many minutes. */
const MOST_EVENTS: number = 1e10;

/**
 * The remaining events are forecast after this many, which take a fraction of a second, and again
 * whenever the count doubles.
 */
const EVENTS_BEFORE_FORECAST: number = 4e6;

/**
 * A stock below `FEW` may die out by chance, which the forecast cannot foresee. So a run with such
 * a stock goes on for `EVENTS_OF_FEW` events before it is forecast.
 */
const FEW: number = 100;
const EVENTS_OF_FEW: number = 1e8;

/** The most events between two checks, which keeps the countdown a small integer. */
const LONGEST_COUNTDOWN: number = 1e9;

/** Time is counted anew from an event once this much has passed, because a late time has too few digits for the short waits in a burst of events. */
const LONGEST_ELAPSED: number = 1;

/** Looks at a run at given times, between its events. */
export interface Observer {
  /** The next time at which to look, or Infinity. */
  readonly next: number;
  /** Takes the present state for that of all times before `t`. It may overwrite the rates. */
  lookBefore(t: number): void;
}

/**
 * Gillespie's direct method. A negative rate runs its flow backward, and nobody leaves an empty stock.
 * Rates that change smoothly with the time are held at their middle value for up to dt.
 * `endsWithin` forecasts whether the run ends within a number of events after the time t.
 * The `observer` does not stop the run, so the run is the same however often it looks. Where it needs to, the `watch`
 * sees every jump of the stocks, and may end a wait early. Waits have no memory, so a new one is then drawn.
 */
export function gillespie(
  equations: Equations,
  settings: Settings,
  generator: Xoshiro,
  endsWithin: (t: number, events: number) => boolean,
  observer: Observer,
  anyWatch?: Watch,
): Advance {
  const { dt, duration } = settings;
  const { stocks, variables, rates, peaks, peakTimes, evaluate, system } = equations;
  const { flows } = system.definition;
  const watch = anyWatch?.needsEveryJump ? anyWatch : undefined;
  // The variables that do not depend on t come with the rates.
  const timeless = Int32Array.from(variables.keys()).filter(
    (i) => !system.calculation.instructions[system.variables[i]].onTime,
  );
  // For flow f, its source is at 2f and its target at 2f + 1.
  const ends = Int32Array.from(flows.flatMap(({ from, to }) => [from, to]));
  // The running sum of the rates, by which an event's flow is picked.
  const cumulativeRates = new Float64Array(flows.length);
  const waits = new Exponentials(generator);
  const longestSlice = dependsOnTime(system) ? dt : Infinity;

  // The number of events so far is `checkedAt` − `untilCheck`. The loop counts down so that its
  // counter stays a small integer, which V8 handles faster.
  let checkedAt = EVENTS_BEFORE_FORECAST;
  let untilCheck = checkedAt;

  /**
   * Whether the run may end within `MOST_EVENTS`. A high total rate proves nothing, because
   * outbreaks end. A low one saves making a forecast. The call also schedules the next check.
   */
  function canFinish(t: number, total: number): boolean {
    const allowed = MOST_EVENTS - checkedAt;
    const mayDieOut =
      checkedAt < EVENTS_OF_FEW &&
      stocks.some((count, i) => count > 0 && count < FEW && !system.counters[i]);
    untilCheck = Math.min(checkedAt, LONGEST_COUNTDOWN);
    checkedAt += untilCheck;
    if (allowed <= 0) return false;
    return mayDieOut || total * (duration - t) <= allowed || endsWithin(t, allowed);
  }

  /** Rows from this time on are left to the next call, since one of the definition's events may come first. */
  let lastRow = 0;

  function run(start: number, end: number): boolean {
    let middle = (start + end) / 2;
    for (let elapsed = 0, length = end - start, limit = 0; ;) {
      evaluate(middle);
      let total = 0;
      for (let flow = 0; flow < cumulativeRates.length; flow++) {
        const source = ends[2 * flow + (rates[flow] < 0 ? 1 : 0)];
        if (source < 0 || stocks[source] >= 1) total += Math.abs(rates[flow]);
        cumulativeRates[flow] = total;
      }
      if (!(total < Infinity)) return false;
      const before = start + elapsed;
      for (let k = 0; k < timeless.length; k++)
        equations.noteVariable(timeless[k], variables[timeless[k]], before);
      elapsed += waits.next() / total;
      const t = start + elapsed;
      const change = watch ? watch.wait(before, Math.min(t, end), t < end) : Infinity;
      if (change < Infinity) {
        observer.lookBefore(change - resolutionAt(change, settings));
        if (!watch?.settle(change)) return false;
        [start, length, elapsed, limit, middle] = [change, end - change, 0, 0, (change + end) / 2];
        continue;
      }
      if (elapsed >= limit || t > observer.next) {
        if (observer.next < Math.min(t, end, lastRow)) {
          observer.lookBefore(Math.min(t, end, lastRow));
          evaluate(middle);
        }
        if (elapsed >= length) return true;
        if (elapsed >= LONGEST_ELAPSED) [start, length, elapsed] = [t, length - elapsed, 0];
        limit = Math.min(length, LONGEST_ELAPSED);
      }
      if (--untilCheck === 0 && !canFinish(t, total)) return false;
      const pick = generator.uniform() * total;
      let flow = 0;
      while (flow + 1 < cumulativeRates.length && cumulativeRates[flow] <= pick) flow++;
      // The index of the flow's source in `ends`. `side ^ 1` is that of its target.
      const side = 2 * flow + (rates[flow] < 0 ? 1 : 0);
      const target = ends[side ^ 1];
      if (ends[side] >= 0) stocks[ends[side]]--;
      if (target >= 0 && ++stocks[target] > peaks[target]) {
        peaks[target] = stocks[target];
        peakTimes[target] = t;
      }
      if (!watch) continue;
      const { firings } = watch.events;
      if (!watch.settleJump(t)) return false;
      if (watch.events.firings > firings) middle = (t + end) / 2;
    }
  }

  return (from, to) => {
    lastRow = to - resolutionAt(to, settings);
    // The small deduction keeps rounding from adding a slice.
    const slices = Math.max(1, Math.ceil((to - from) / longestSlice - 1e-9));
    const length = (to - from) / slices;
    for (let i = 0; i < slices; i++) {
      const start = from + i * length;
      // Any variable in t is then one in t alone, which the jumps do not change.
      if (!watch) anyWatch?.wait(start, start + length);
      if (!run(start, from + (i + 1) * length)) return false;
    }
    return true;
  };
}
