export { Coordinator, type Outcome } from './coordinator.js';
export { SavedEstimates } from './saved-estimates.js';
export type { FailedShard } from './scheduler.js';
export { ThreadEstimator } from './thread-estimator.js';
