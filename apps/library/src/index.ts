// All that programs can import from `episweep`. What is exported here must keep working.
export { EpisweepError } from '@episweep/model';
export { defineModel, type ModelDefinition } from '@episweep/model';
export { defineNetworkModel, type Network } from '@episweep/plugins/network';
export { openResults, type Results } from './results.js';
export type { RunProgress } from './run-here.js';
export { run, type RunOptions } from './run.js';
