// Studies, such as grids and searches: which blocks a campaign needs, and how finished blocks
// become its tables.

export { advanceStudy, replayStudy, runYielding, tabulate } from './drive.js';
export {
  type EstimateOptions,
  estimatePoint,
  type PointBlocks,
  type PointEstimate,
} from './estimates/estimate.js';
export { buildsAtRandom, type Estimator, LocalEstimator } from './estimates/estimator.js';
export { tryEstimate } from './estimates/try-estimate.js';
export { computeRound, MemoryStore } from './in-memory.js';
export { kindOf } from './kinds.js';
export { campaignSchema, loadCampaign } from './load.js';
export { type Conclusion, StudyLoop } from './loop.js';
export { BlockRequest, completionOf, isFinished, type Round } from './requests.js';
export { halveShard, type PlannedShard, ShardPlan, type SubstrateQueue } from './shards.js';
export { outlineOf } from './tables/outline.js';
export { tablesOf } from './tables/tabulate.js';
export { hashKeys } from './requests.js';
