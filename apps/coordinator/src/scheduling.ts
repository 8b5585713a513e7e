// The parts of the coordinator that have no socket and no clock, for simulations of a large cluster.
export { OpenRounds } from './open-rounds.js';
export { Scheduler } from './scheduler.js';
export { SMALL_BYTES } from './thread-estimator.js';
export { type Task, WorkerState } from './worker-state.js';
