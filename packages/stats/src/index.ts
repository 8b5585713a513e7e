// Statistics and numerical methods that know nothing of models: fits, the jackknife, roots and a
// Runge–Kutta step.

export { BinomialTable } from './binomial-table.js';
export { binEdges } from './bins.js';
export { type Collapse, fitCollapse, type Verdict } from './collapse/collapse.js';
export { type Crossing, findCrossing } from './collapse/crossing.js';
export {
  type Curve,
  curvesOf,
  groupBy,
  type Observation,
  power,
  rangeOf,
  scaledX,
} from './collapse/observation.js';
export { FEWEST_SIZES } from './collapse/windows.js';
export { Jackknife } from './jackknife.js';
export { dot, LeastSquares } from './least-squares.js';
export { fitPowerLaw, MIN_FIT_POINTS } from './line-fit.js';
export { derivative, evaluate, type Polynomial, powers } from './polynomial.js';
export { meansOverRealisations, type Realisation } from './realisations.js';
export { fallingRoots, newtonRoot, secantRoot } from './roots.js';
export { RK4_STAGES, RungeKutta } from './runge-kutta.js';
export { Groups, Sample } from './sample.js';
export { modesAroundMean, type TwoModes } from './two-modes.js';
export { latinHypercube, scrambledSobol, SOBOL_DIMENSIONS } from './sampling.js';
export { type SampledResults, sobolIndices } from './sobol-indices.js';
export {
  type Datum,
  EXPONENT_RANGE,
  fitExponential,
  fitLimit,
  fitScaling,
  type ScalingLaw,
} from './scaling.js';
export { Axis } from './likelihood/axis.js';
export { climb, gradientOf } from './likelihood/climb.js';
export { chiSquareAsNormal, student95, Z_95 } from './likelihood/distributions.js';
export { cutoff95, Likelihood, type Series, type Trial } from './likelihood/likelihood.js';
export { LEAST_MEAN, leastSigma, type NoiseName, NOISES } from './likelihood/noise.js';
export { covarianceWith, profile } from './likelihood/profile.js';
