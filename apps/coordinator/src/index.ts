export { Coordinator, failedBlockOf, type Outcome } from './coordinator.js';
export { SavedEstimates } from './saved-estimates.js';
export type { Failure } from './setbacks.js';
export { ThreadEstimator } from './thread-estimator.js';
