// Two experiments that find a critical point, whatever the rules of the epidemic. Spreading follows
// many outbreaks from one infected individual. The quasi-stationary method follows one long run that
// is not allowed to die. This package has what they measure and how that is read. A model simulates.
export { asymptotic } from './spreading/asymptotic/method.js';
export type { SpreadingRuns } from './spreading/asymptotic/runs.js';
export { bestR2 } from './spreading/best-r2.js';
export type { RoughSpreading } from './spreading/rough.js';
export {
  checkFitWindow,
  type Course,
  DEFAULT_FIT_FROM,
  estimateSpreading,
  type SpreadingAnalysis,
  SPREADING_TABLES,
  spreadingWarnings,
} from './spreading/estimates.js';
export { spreadingFigures } from './spreading/figures.js';
export {
  initialTally,
  MAX_ROWS,
  SPREADING_BLOCK,
  type SpreadingTally,
  spreadingTallyShape,
  spreadRows,
} from './spreading/tally.js';
export {
  estimateStationary,
  STATIONARY_COLUMNS,
  STATIONARY_FIGURES,
  stationaryWarnings,
} from './stationary/estimates.js';
export {
  LARGEST_STORED,
  oldestStoredAge,
  SLOTS,
  stationaryTallyShape,
  STRETCHES,
  SUMS,
} from './stationary/sampling.js';
export { IS_TRANSITION, susceptibilityPeak } from './stationary/susceptibility-peak.js';
export { KeptSpreading, spreadingKeptShape } from './spreading/kept.js';
export { RunSamples, stationaryKeptShape } from './stationary/kept.js';
