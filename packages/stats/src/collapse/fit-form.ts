// Fits the scaling form with its corrections to one choice of observations, by Gauss and Newton's
// method. The scaling functions are linear in their coefficients, and are solved anew at each step.
import { dot } from '../least-squares.js';
import { CorrectedForm, type Prior, type Shape } from './corrected-form.js';
import { type Goodness, LinearFit, type Term } from './linear-fit.js';
import { WeightedNoise, widenedError } from './noise.js';
import type { Observation, ScalingForm } from './observation.js';

export interface FormFit extends Goodness {
  readonly observations: readonly Observation[];
  /** The law's y at each of them. */
  readonly fitted: Float64Array;
  readonly form: ScalingForm;
  /** The error of a fixed exponent is 0. */
  readonly errors: ScalingForm;
  /** How many times their usual size the corrections are. */
  readonly strain: number;
}

/** A window that needs a polynomial of a higher degree is narrowed instead. */
const HIGHEST_DEGREE: number = 11;
const OBSERVATIONS_PER_DEGREE: number = 3;

/** The series has the terms that lower χ² by this much, which is three errors, and two more. */
const NEEDED_GAIN: number = 9;
const SPARE_TERMS: number = 2;

const MOST_STEPS: number = 40;
const MOST_HALVINGS: number = 10;

/** A fit ends with a step that gains less χ² than this, which moves it by a twentieth of an error. */
const LEAST_GAIN: number = 0.0025;

/** A fit that is far off ends sooner: when a step gains less than this share of its excess χ². */
const LEAST_SHARE_GAINED: number = 0.05;

/** A true law has a larger misfit than this in 1 case of 700. */
export const POOR_MISFIT: number = 3;

/** The best scaling functions for one value of the other parameters. */
interface Trial {
  readonly shape: Shape;
  readonly terms: readonly Term[];
  readonly coefficients: readonly number[];
  readonly residuals: Float64Array;
  /** χ², with that of the priors. */
  readonly cost: number;
}

/** Undefined if the law cannot be fitted at all, as to a column that is constant. */
export function fitForm(
  observations: readonly Observation[],
  guess: ScalingForm,
  isExponentFixed: boolean,
): FormFit | undefined {
  const noise = new WeightedNoise(observations, guess.exponent);
  const degree = degreeFor(observations, guess, noise);
  const fitFrom = (start: ScalingForm, allowance: number): FormFit | undefined =>
    fitLaw(new CorrectedForm(observations, start, { isExponentFixed, degree, allowance }), noise);
  const usual = fitFrom(guess, 1);
  if (!usual || !(usual.strain > 1 && misfitOf(usual) < POOR_MISFIT)) return usual;
  // The priors have held back corrections that are larger than usual, and so have biased the fit.
  const freer = fitFrom(usual.form, usual.strain);
  return freer ? { ...freer, strain: Math.max(usual.strain, freer.strain) } : usual;
}

/** How far a fit is from the law, in standard deviations: by its residuals, or by its corrections. */
export function misfitOf({ surprise, strain }: FormFit): number {
  return Math.max(surprise, strain - 1);
}

/**
 * The degree of the scaling function. One that is too high follows the noise, and its wiggles would
 * seem to pin the critical value.
 */
function degreeFor(
  observations: readonly Observation[],
  guess: ScalingForm,
  noise: WeightedNoise,
): number {
  const degree = Math.min(
    HIGHEST_DEGREE,
    Math.floor(observations.length / OBSERVATIONS_PER_DEGREE),
  );
  const law = new CorrectedForm(observations, guess, {
    isExponentFixed: true,
    degree,
    allowance: 1,
  });
  const data = noise.weigh(Float64Array.from(observations, ({ y }) => y));
  const terms = weightedTerms(law, law.start, noise);
  const misfitAt = (highest: number): number => {
    const fit = new LinearFit(terms.slice(0, highest + 1));
    if (!fit.isSolvable) return NaN;
    const residuals = fit.combine(fit.solve(data)).map((fitted, i) => data[i] - fitted);
    return dot(residuals, residuals);
  };
  let needed = degree;
  for (let misfit = misfitAt(needed); needed > 1; needed--) {
    const without = misfitAt(needed - 1);
    if (without - misfit > NEEDED_GAIN) break;
    misfit = without;
  }
  return Math.min(degree, needed + SPARE_TERMS);
}

function weightedTerms(law: CorrectedForm, shape: Shape, noise: WeightedNoise): Term[] {
  return law
    .terms(shape)
    .map((column, k) => ({ column: noise.weigh(column), spread: law.spreads[k] }));
}

function fitLaw(law: CorrectedForm, noise: WeightedNoise): FormFit | undefined {
  const { observations } = law;
  const data = noise.weigh(Float64Array.from(observations, ({ y }) => y));
  const priors = Object.entries(law.priors) as [keyof Shape, Prior][];

  const tryShape = (shape: Shape): Trial | undefined => {
    const terms = weightedTerms(law, shape, noise);
    const fit = new LinearFit(terms);
    if (!fit.isSolvable) return undefined;
    const coefficients = fit.solve(data);
    const residuals = fit.combine(coefficients).map((fitted, i) => data[i] - fitted);
    const pulls = [
      ...coefficients.map((value, k) => value / law.spreads[k]),
      ...priors.map(([name, { centre, spread }]) => (shape[name] - centre) / spread),
    ];
    const cost = dot(residuals, residuals) + dot(pulls, pulls);
    return { shape, terms, coefficients, residuals, cost };
  };
  /** The fit of small changes to a trial's parameters, and then to its coefficients. */
  const tangentAt = ({ shape, coefficients, terms }: Trial): LinearFit => {
    const derivatives = law.evaluate(shape, coefficients);
    return new LinearFit([
      ...priors.map(([name, { spread }]) => ({ column: noise.weigh(derivatives[name]), spread })),
      ...terms,
    ]);
  };
  const improve = (trial: Trial, tangent: LinearFit): Trial => {
    const step = tangent.solve(trial.residuals, [
      ...priors.map(([name, { centre }]) => centre - trial.shape[name]),
      ...trial.coefficients.map((value) => -value),
    ]);
    for (let halvings = 0, share = 1; halvings < MOST_HALVINGS; halvings++, share /= 2) {
      const shape = { ...trial.shape };
      priors.forEach(([name], k) => (shape[name] += share * step[k]));
      const next = tryShape(shape);
      if (next && next.cost < trial.cost) return next;
    }
    return trial;
  };

  let trial = tryShape(law.start);
  if (!trial) return undefined;
  let tangent = tangentAt(trial);
  for (let steps = 0; steps < MOST_STEPS && tangent.isSolvable; steps++) {
    const next = improve(trial, tangent);
    const gain = trial.cost - next.cost;
    if (next !== trial) [trial, tangent] = [next, tangentAt(next)];
    if (gain < Math.max(LEAST_GAIN, LEAST_SHARE_GAINED * (trial.cost - 2 * data.length))) break;
  }
  if (!tangent.isSolvable) return undefined;

  const { shape, coefficients, residuals } = trial;
  const goodness = tangent.goodness(residuals, noise);
  const errorOf = (name: keyof Shape): number => {
    const factors = priors.map(([other]) => Number(other === name));
    // Scatter that the errors do not explain counts as further noise.
    const excess = goodness.chi2 > 1 ? goodness.chi2 : 1;
    return widenedError(tangent.varianceOf(factors, noise, excess));
  };
  return {
    ...goodness,
    observations,
    fitted: law.evaluate(shape, coefficients).y,
    form: mapForm((name) => shape[name]),
    errors: mapForm(errorOf),
    strain: law.strain(coefficients),
  };
}

/** One number for each parameter of the scaling form. */
export function mapForm(valueOf: (name: keyof ScalingForm) => number): ScalingForm {
  return {
    critical: valueOf('critical'),
    inverseNu: valueOf('inverseNu'),
    exponent: valueOf('exponent'),
  };
}
