// The likelihood of some columns of data, as a function of a model's free parameters. Each column's
// scale of noise is at its best value throughout, so it is no parameter here. A position has one
// number for each parameter, on that parameter's axis.
import { dot } from '../least-squares.js';
import type { Axis } from './axis.js';
import { student95, Z_95 } from './distributions.js';
import { type Noise, type NoiseName, NOISES } from './noise.js';

/** For each column, one number for each of its observations. */
export type Series = readonly Float64Array[];

/** Gives the means for some values of the parameters, or undefined where the model fails. */
export type Predict = (values: readonly number[]) => Series | undefined;

/** The model at one position. Where it fails, the log-likelihood is −∞ and there are no means. */
export interface Trial {
  readonly position: readonly number[];
  readonly logLikelihood: number;
  readonly means: Series;
  readonly scales: readonly number[];
}

/** A function near one position: it rises by gradient·step − ½·step·curvature·step. */
export interface Quadratic {
  readonly gradient: number[];
  readonly curvature: number[][];
}

/**
 * A difference quotient should change the means by about this share: far more than rounding does,
 * and little enough to be linear. Its step is adjusted if it misses by more than a factor of 100.
 */
const WANTED_CHANGE: number = 3e-6;
const [FIRST_STEP, LONGEST_STEP, STEP_FACTOR] = [1e-6, 1e-2, 100];

/**
 * How far the log-likelihood falls at the ends of a 95% interval. For Poisson noise that is from χ² with one
 * degree of freedom. Otherwise it is from the F distribution, which allows for the noise's scale being estimated:
 * exactly for the σ of a linear model, and nearly so for a dispersion.
 */
export function cutoff95(noise: NoiseName, observations: number, parameters: number): number {
  if (noise === 'poisson') return (Z_95 * Z_95) / 2;
  const degrees = observations - parameters;
  const t = student95(degrees);
  return (observations / 2) * Math.log1p((t * t) / degrees);
}

export class Likelihood {
  readonly noise: Noise;
  readonly observations: number;
  readonly cutoff: number;

  constructor(
    readonly noiseName: NoiseName,
    readonly observed: Series,
    readonly axes: readonly Axis[],
    private readonly predict: Predict,
  ) {
    this.noise = NOISES[noiseName];
    this.observations = observed.reduce((sum, { length }) => sum + length, 0);
    this.cutoff = cutoff95(noiseName, this.observations, axes.length);
  }

  valuesAt(position: readonly number[]): number[] {
    return this.axes.map((axis, j) => axis.valueAt(position[j]));
  }

  positionOf(values: readonly number[]): number[] {
    return this.axes.map((axis, j) => axis.clamp(axis.positionOf(values[j])));
  }

  /** The model at a position, which is first moved inside the bounds. */
  at(wanted: readonly number[]): Trial {
    const position = this.axes.map((axis, j) => axis.clamp(wanted[j]));
    const means = this.meansAt(position, this.predict);
    const fits = means?.map((column, c) => this.noise.fit(this.observed[c], column)) ?? [];
    const logLikelihood = fits.reduce((sum, fit) => sum + fit.logLikelihood, 0);
    return means && Number.isFinite(logLikelihood)
      ? { position, logLikelihood, means, scales: fits.map(({ scale }) => scale) }
      : { position, logLikelihood: -Infinity, means: [], scales: [] };
  }

  /**
   * The derivatives of some means along axis j, by a difference that stays within the bounds. They are 0
   * if the model fails on both sides. `predict` may give other means than those of the data.
   */
  slopesOf(
    { position, means }: Pick<Trial, 'position' | 'means'>,
    j: number,
    predict: Predict = this.predict,
  ): Series {
    const { from, to } = this.axes[j];
    const way = to - position[j] > position[j] - from ? 1 : -1;
    let slopes: Series = means.map(({ length }) => new Float64Array(length));
    for (let tries = 0, size = FIRST_STEP; tries < 3 && size <= 2 * LONGEST_STEP; tries++) {
      let [step, moved] = [0, undefined as Series | undefined];
      for (const side of [way, -way]) {
        step = this.axes[j].clamp(position[j] + side * size) - position[j];
        moved =
          step === 0 ? undefined : this.meansAt(position.with(j, position[j] + step), predict);
        if (moved) break;
      }
      if (!moved) break;
      const found = moved.map((column, c) => column.map((mean, i) => (mean - means[c][i]) / step));
      const change =
        Math.abs(step) * Math.max(...found.map((column, c) => relativeSize(column, means[c])));
      const isTooLarge = change > STEP_FACTOR * WANTED_CHANGE;
      // A step that was lengthened because nothing changed has then crossed a jump, which is no slope.
      if (isTooLarge && size > FIRST_STEP) break;
      slopes = found;
      if (isTooLarge) size /= STEP_FACTOR;
      else if (change < WANTED_CHANGE / STEP_FACTOR && size >= FIRST_STEP) size *= STEP_FACTOR;
      else break;
    }
    return slopes;
  }

  /** The Gauss–Newton model of the log-likelihood at a trial. The parameters `held` are left at 0. */
  quadraticAt(trial: Trial, held: readonly number[] = []): Quadratic {
    return this.quadraticWith(trial, held, (observed, mean, scale) =>
      this.noise.weight(observed, mean, scale),
    );
  }

  /** Fisher's expected information. For normal noise, σ² is the unbiased estimate. */
  informationAt(trial: Trial): number[][] {
    const scales = this.unbiasedScales(trial);
    return this.quadraticWith({ ...trial, scales }, [], (_, mean, scale) =>
      this.noiseName === 'normal' || mean > 0 ? 1 / this.noise.variance(mean, scale) : 0,
    ).curvature;
  }

  /** The scales of the noise. σ allows for the degrees of freedom that the fit has used. */
  unbiasedScales({ scales }: Trial): number[] {
    const { observations, axes } = this;
    const factor =
      this.noiseName === 'normal' ? Math.sqrt(observations / (observations - axes.length)) : 1;
    return scales.map((scale) => factor * scale);
  }

  private quadraticWith(trial: Trial, held: readonly number[], weight: Noise['weight']): Quadratic {
    const { axes, observed } = this;
    const slopes = axes.map((_, j) => (held.includes(j) ? undefined : this.slopesOf(trial, j)));
    const gradient = axes.map(() => 0);
    const curvature = axes.map(() => axes.map(() => 0));
    trial.means.forEach((means, c) => {
      const scale = trial.scales[c];
      const scores = means.map((mean, i) => this.noise.score(observed[c][i], mean, scale));
      const weights = means.map((mean, i) => weight(observed[c][i], mean, scale));
      slopes.forEach((own, j) => {
        if (!own) return;
        gradient[j] += dot(own[c], scores);
        const weighted = own[c].map((slope, i) => slope * weights[i]);
        for (let k = 0; k <= j; k++)
          curvature[k][j] = curvature[j][k] += dot(slopes[k]?.[c] ?? [], weighted);
      });
    });
    return { gradient, curvature };
  }

  private meansAt(position: readonly number[], predict: Predict): Series | undefined {
    const means = predict(this.valuesAt(position));
    return means?.every((column) => column.every(Number.isFinite)) ? means : undefined;
  }
}

/** The largest of some changes, as a share of the largest mean. */
function relativeSize(changes: Float64Array, means: Float64Array): number {
  let [change, size] = [0, 0];
  for (let i = 0; i < means.length; i++) {
    change = Math.max(change, Math.abs(changes[i]));
    size = Math.max(size, Math.abs(means[i]));
  }
  return change && change / size;
}
