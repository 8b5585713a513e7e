// Checks for a trough in a difference of stocks, such as I = N − S − R. A difference has only the absolute
// accuracy of its terms, so in a deep trough it is noise, and the next wave grows from that noise.
import { Bounds, CompiledSystem, countFitting, switchesOf, type System } from '@episweep/language';
import type { Equations } from './equations.js';
import { isAdaptive, type Settings } from './settings.js';
import type { Advance } from './stops.js';

/** The differences are looked at, and the runs compared, at up to this many evenly spaced times. */
const SAMPLES: number = 256;

/** The relative error that rounding leaves in a stock over many steps. With an adaptive solver it is the tolerance, up to a limit. */
const ROUNDING_ERROR: number = 1e-13;
const LARGEST_ERROR: number = 1e-7;

/** A difference is lost if it is less than this many times its error, and has fallen to this share of its highest. */
const LOST_WITHIN_ERRORS: number = 100;
const FALLEN_SHARE: number = 0.1;

/** The relative change of a stock by which its effect on a difference is measured. */
const TRIAL_CHANGE: number = 1e-6;

/** Two runs agree if no stock differs by more than this share of the largest value that it takes. */
const SAME_SHARE: number = 1e-3;

/** The differences of stocks that a rate uses as a factor or as a function's argument. One of switches alone is exact. */
export function differencesOf(system: System): number[] {
  const { calculation, rates } = system;
  const { instructions } = calculation;
  const isSum = (i: number): boolean =>
    ['add', 'subtract', 'negate'].includes(instructions[i].operation);
  const subtracting = new Set<number>();
  const used = new Set<number>();
  for (const i of calculation.needed(rates)) {
    const { operation, args, onStocks } = instructions[i];
    if (!onStocks) continue;
    if (!isSum(i)) args.filter((arg) => subtracting.has(arg)).forEach((arg) => used.add(arg));
    else if (operation === 'subtract' || args.some((arg) => subtracting.has(arg)))
      subtracting.add(i);
  }
  const switches = switchesOf(system);
  const others = system.stocks.filter((_, stock) => !switches[stock]);
  return [...used].filter((i) => calculation.needed([i]).some((part) => others.includes(part)));
}

/** Tells whether a run's results depend on digits that a difference has lost. */
export class DifferenceCheck {
  /** The equations whose variables are the differences. */
  private readonly probe: CompiledSystem;
  private readonly bounds: Bounds;
  private readonly needed: readonly number[];

  constructor(
    private readonly equations: Equations,
    private readonly differences: readonly number[],
  ) {
    this.probe = new CompiledSystem({ ...equations.system, variables: differences });
    this.bounds = new Bounds(equations.system);
    this.needed = equations.system.calculation.needed(differences);
  }

  /** Whether the range of the stocks, in the run that has just ended, lets a difference come close to zero. */
  mayHaveVanished(settings: Settings): boolean {
    const { bounds } = this;
    const { system, parameters, lows, peaks } = this.equations;
    const widened = 1 + LOST_WITHIN_ERRORS * relativeErrorOf(settings);
    bounds.fixParameters(parameters);
    system.stocks.forEach((instruction, i) => {
      bounds.low[instruction] = widened * lows[i];
      bounds.high[instruction] = widened * Math.max(0, peaks[i]);
    });
    bounds.compute(this.needed, 0, settings.duration);
    return this.differences.some((difference) => bounds.holdsZero(difference));
  }

  /**
   * Solves the point again. If a difference is lost on the way, it solves the point a third time, moving the
   * stocks by their own error so as to keep that difference alive, and compares the two courses.
   * `restart` resets the equations and returns a solver for them.
   */
  changesResults(settings: Settings, restart: () => Advance | undefined): boolean {
    const plain = this.sampleCourse(settings, restart(), false);
    if (!plain.wasLost) return false;
    const nudged = this.sampleCourse(settings, restart(), true);
    if (nudged.rows.length !== plain.rows.length) return true;
    return this.equations.peaks.some((peak, stock) => {
      const allowed = SAME_SHARE * Math.max(peak, -this.equations.lows[stock]);
      return plain.rows.some((row, i) => Math.abs(row[stock] - nudged.rows[i][stock]) > allowed);
    });
  }

  /** The stocks at each sampled time, until the run ends or diverges. */
  private sampleCourse(
    settings: Settings,
    advance: Advance | undefined,
    shouldNudge: boolean,
  ): { rows: Float64Array[]; wasLost: boolean } {
    const { dt, duration } = settings;
    const { stocks, parameters } = this.equations;
    const interval = isAdaptive(settings)
      ? duration / SAMPLES
      : dt * (1 + countFitting(duration / SAMPLES, dt));
    const error = relativeErrorOf(settings);
    this.probe.parameters.set(parameters);
    // Each difference's value that was farthest from zero so far.
    const extremes = this.differences.map(() => 0);
    const rows: Float64Array[] = [];
    let wasLost = false;
    for (let t = 0; t < duration;) {
      const { values, effects } = this.measure(t);
      for (const [k, value] of values.entries()) {
        if (Math.abs(value) > Math.abs(extremes[k])) extremes[k] = value;
        const noise = error * effects.reduce((sum, effect) => sum + Math.abs(effect[k]), 0);
        const isLost =
          Math.abs(value) <
          Math.min(LOST_WITHIN_ERRORS * noise, FALLEN_SHARE * Math.abs(extremes[k]));
        if (!isLost) continue;
        wasLost = true;
        if (shouldNudge)
          effects.forEach(
            (effect, i) => (stocks[i] *= 1 + error * Math.sign(effect[k] * extremes[k])),
          );
      }
      const from = t;
      t = Math.min(duration, (rows.length + 1) * interval);
      if (!advance?.(from, t)) break;
      rows.push(stocks.slice());
    }
    return { rows, wasLost };
  }

  /** The differences now, and for each stock their derivatives by the logarithm of that stock. */
  private measure(t: number): { values: Float64Array; effects: Float64Array[] } {
    const { probe } = this;
    const { stocks } = this.equations;
    probe.stocks.set(stocks);
    probe.evaluate(t);
    const values = probe.variables.slice();
    const effects = Array.from(stocks, (stock, i) => {
      probe.stocks[i] = stock * (1 + TRIAL_CHANGE);
      probe.evaluate(t);
      probe.stocks[i] = stock;
      return probe.variables.map((value, k) => (value - values[k]) / TRIAL_CHANGE);
    });
    return { values, effects };
  }
}

function relativeErrorOf(settings: Settings): number {
  return isAdaptive(settings) ? Math.min(settings.tolerance, LARGEST_ERROR) : ROUNDING_ERROR;
}
