import type { System } from '../language/system.js';
import type { Operation } from '../language/tape.js';
import { bound, type Interval } from './intervals.js';

/** Times closer than this share of the duration are one time. */
export const SAME_TIME: number = 1e-12;

/** Enough for tens of thousands of jumps. It ends the search of a test that bounds never settle, such as t − t > 0. */
const MOST_BOUNDS: number = 2_000_000;

const SWITCHES: readonly Operation[] = ['less', 'atMost', 'equal', 'floor', 'lookUp'];

/**
 * Finds every time at which a rate jumps because of the time alone, however short the pulse. It halves
 * the run until interval arithmetic shows that each comparison, floor and table keeps to one branch.
 */
export class Jumps {
  /** For each switch, the steps that it needs, ending with itself. */
  private readonly switches: number[][];
  /** The parameters that they use. */
  readonly used: number[];
  private last: { key: string; times: number[] } | undefined;

  constructor(private readonly system: System) {
    const { tape, rates, parameters } = system;
    this.switches = tape
      .needed(rates)
      .filter(
        (i) =>
          tape.steps[i].onTime &&
          !tape.steps[i].onStocks &&
          SWITCHES.includes(tape.steps[i].operation),
      )
      .map((i) => tape.needed([i]));
    const all = new Set(this.switches.flat());
    this.used = [...parameters.values()].flatMap((step, i) => (all.has(step) ? [i] : []));
  }

  /** In rising order, for the values of the system's parameters. */
  within(duration: number, values: Float64Array): readonly number[] {
    const key = [duration, ...this.used.map((i) => values[i])].join();
    if (this.last?.key !== key) {
      const times = this.switches.flatMap((steps) => this.search(steps, duration, values));
      this.last = { key, times: times.sort((a, b) => a - b) };
    }
    return this.last.times;
  }

  private search(steps: readonly number[], duration: number, values: Float64Array): number[] {
    const { tape, parameters, time, tables } = this.system;
    const bounds: Interval[] = [];
    [...parameters.values()].forEach((step, i) => (bounds[step] = [values[i], values[i]]));
    const last = steps[steps.length - 1];
    const times: number[] = [];
    let budget = MOST_BOUNDS;

    const visit = (low: number, high: number): void => {
      bounds[time] = [low, high];
      for (const i of steps) {
        const step = tape.steps[i];
        if (step.operation !== 'input')
          bounds[i] = bound(
            step,
            step.args.map((arg) => bounds[arg]),
            tables,
          );
      }
      const [least, most] = bounds[last];
      const isSettled = tape.steps[last].operation === 'lookUp' ? most < Infinity : least === most;
      if (isSettled || budget-- < 0) return;
      if (high - low > 0.01 * SAME_TIME * duration) {
        visit(low, (low + high) / 2);
        visit((low + high) / 2, high);
      } else if (high - (times.at(-1) ?? 0) > SAME_TIME * duration) {
        times.push(high);
      }
    };
    visit(0, duration);
    return times;
  }
}
