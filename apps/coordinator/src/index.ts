export { Coordinator, type Outcome } from './coordinator.js';
export type { FailedShard } from './scheduler.js';
export { ThreadEstimator } from './thread-estimator.js';
