// A data collapse: finds the scaling form that lays the curves of several sizes on one, and says
// whether it can be trusted.
import { firstGuess } from './first-guess.js';
import { fitForm, type FormFit, mapForm, misfitOf, POOR_MISFIT } from './fit-form.js';
import {
  type Curve,
  curvesOf,
  inQuadrature,
  rangeOf,
  type ScalingForm,
  valueAt,
  varies,
} from './observation.js';
import { FEWEST_SIZES, neighboursOf, type Window, windowsOf } from './windows.js';

/**
 * - `flat`: y varies with x by no more than its noise.
 * - `coarse`: too few values of x lie in the transition.
 * - `poor`: no window follows the law within its errors.
 * - `wrong exponent`: the data contradict the exponent that was held fixed.
 * - `undetermined`: the law holds, but with any critical value, or without a transition.
 * - `outside`: the critical value lies beyond the values of x, or where y no longer changes.
 */
export type Verdict =
  'good' | 'flat' | 'coarse' | 'poor' | 'wrong exponent' | 'undetermined' | 'outside';

export interface Collapse {
  readonly verdict: Verdict;
  /** The fit in the chosen window, with errors that include the choice. */
  readonly fit?: FormFit;
  /** Where the exponent is held fixed: the fit that leaves it free, unless that is poor. */
  readonly free?: FormFit;
}

/** A computation that yields between its steps, so that its caller can pause. */
type Steps<Result> = Generator<undefined, Result>;

/** The widest window with a smaller misfit is chosen. A true law has one in 19 cases of 20. */
const ACCEPTED_MISFIT: number = 1.65;

/** Windows with more than this many times the observations of the first fit are not tried again. */
const MOST_GROWTH: number = 1.5;

/** A curve that covers this share of its range in one step has jumped, and its width is unknown. */
const JUMP: number = 0.75;

/** So many errors make a difference real. */
const SIGNIFICANT: number = 3.5;

/**
 * A fixed exponent is refused if it is this many errors from the fitted one. Beyond the second
 * number, the errors are widened so that two of them reach the fit with a free exponent.
 */
const CONTRADICTED: number = 3;
const DOUBTED: number = 1.8;

/** With less of a curve's change on one side, the critical value lies in a flat tail. */
const LEAST_SHARE_ON_A_SIDE: number = 0.03;

/** Below this 1/ν, a thousandfold size would not even halve the width of the transition. */
const LEAST_INVERSE_NU: number = 0.1;

/** Needs `FEWEST_SIZES` curves. A given `exponent` is held fixed. */
export function* fitCollapse(curves: readonly Curve[], exponent?: number): Steps<Collapse> {
  const varying = curves.filter(varies);
  if (varying.length < FEWEST_SIZES) return { verdict: 'flat' };
  if (varying.filter((curve) => !jumps(curve)).length < FEWEST_SIZES) return { verdict: 'coarse' };
  const fit = yield* bestFit(varying, exponent);
  const verdict = judge(fit, varying);
  if (exponent === undefined) return { verdict, fit };

  // Corrections can make up for a wrong exponent, and the critical value then moves.
  const free = yield* bestFit(varying, undefined);
  if (!free || misfitOf(free) > POOR_MISFIT) return { verdict, fit };
  const tension = Math.abs(free.form.exponent - exponent) / free.errors.exponent;
  if (tension > CONTRADICTED) return { verdict: 'wrong exponent', fit, free };
  if (!fit || !(tension > DOUBTED)) return { verdict, fit, free };
  const errors = mapForm((name) =>
    name === 'exponent'
      ? 0
      : inQuadrature(fit.errors[name], (free.form[name] - fit.form[name]) / 2),
  );
  return { verdict, fit: { ...fit, errors }, free };
}

function judge(fit: FormFit | undefined, curves: readonly Curve[]): Verdict {
  if (!fit) return 'coarse';
  const { form, errors } = fit;
  if (misfitOf(fit) > POOR_MISFIT) return 'poor';
  if (!(form.inverseNu > Math.max(LEAST_INVERSE_NU, SIGNIFICANT * errors.inverseNu)))
    return 'undetermined';
  if (!bracketsCritical(fit)) return 'outside';
  const gridWidth = rangeOf(curves.flat().map(({ x }) => x));
  return errors.critical < gridWidth / 2 ? 'good' : 'undetermined';
}

/** Whether some fitted curve changes on both sides of the critical value. */
function bracketsCritical({ observations, fitted, form: { critical } }: FormFit): boolean {
  return curvesOf(observations.map((own, i) => ({ ...own, y: fitted[i] }))).some((curve) => {
    const atCritical = valueAt(curve, critical);
    const [below, above] = [-1, 1].map((side) =>
      rangeOf([
        atCritical,
        ...curve.filter(({ x }) => side * (x - critical) > 0).map(({ y }) => y),
      ]),
    );
    return Math.min(below, above) > LEAST_SHARE_ON_A_SIDE * Math.max(below, above);
  });
}

function* bestFit(curves: readonly Curve[], exponent?: number): Steps<FormFit | undefined> {
  const isFixed = exponent !== undefined;
  const rough = yield* chooseWindow(curves, firstGuess(curves, exponent), isFixed, Infinity);
  if (!rough) return undefined;
  // The windows depend on the form, so they are laid again around the first fit.
  const most = rough.fit.observations.length * MOST_GROWTH;
  const { fit, window, windows } =
    (yield* chooseWindow(curves, rough.fit.form, isFixed, most)) ?? rough;
  const others: FormFit[] = [];
  for (const { observations } of neighboursOf(window, windows)) {
    const other = fitForm(observations, fit.form, isFixed);
    if (other) others.push(other);
    yield;
  }
  return { ...fit, errors: mapForm((name) => errorWithWindows(name, fit, others)) };
}

interface Choice {
  readonly windows: readonly Window[];
  readonly window: Window;
  readonly fit: FormFit;
}

/** The widest window that fits well, or else the widest that is not poor, or else the least poor. */
function* chooseWindow(
  curves: readonly Curve[],
  guess: ScalingForm,
  isFixed: boolean,
  mostObservations: number,
): Steps<Choice | undefined> {
  const windows = windowsOf(curves, guess);
  let best: Choice | undefined;
  for (const window of windows) {
    const { dropped, observations } = window;
    // Three sizes fit almost any law, so they may not overrule a fourth that breaks it.
    if (dropped > 0 && curves.length - dropped === FEWEST_SIZES) continue;
    if (observations.length > mostObservations) continue;
    const fit = fitForm(observations, guess, isFixed);
    yield;
    if (!fit || !(fit.freedom > 0 && misfitOf(fit) < Infinity)) continue;
    const misfit = misfitOf(fit);
    if (misfit < ACCEPTED_MISFIT) return { windows, window, fit };
    if (!best || Math.max(misfit, POOR_MISFIT) < misfitOf(best.fit))
      best = { windows, window, fit };
  }
  return best;
}

/** A parameter's error, with how far other windows move it. Each counts as much as it is precise. */
function errorWithWindows(
  name: keyof ScalingForm,
  chosen: FormFit,
  others: readonly FormFit[],
): number {
  const error = chosen.errors[name];
  if (error === 0) return 0;
  let [squares, weights] = [0, 1];
  for (const other of others) {
    const precision = Math.min(1, error / other.errors[name]) || 0;
    const shift = precision * (other.form[name] - chosen.form[name]);
    squares += shift * shift;
    weights += precision * precision;
  }
  return Math.sqrt(error * error + squares / weights);
}

function jumps(curve: Curve): boolean {
  const range = rangeOf(curve.map(({ y }) => y));
  return curve.slice(1).some(({ y }, i) => Math.abs(y - curve[i].y) > JUMP * range);
}
