// Studies, such as grids and searches: which blocks a campaign needs, and how finished blocks
// become its tables.

export { analysesOf } from './analyses/kinds.js';
export { advanceParts, replayStudy, runYielding, tabulate } from './drive.js';
export {
  type EstimateOptions,
  estimatePoint,
  type PointBlocks,
  type PointEstimate,
} from './estimates/estimate.js';
export { buildsAtRandom, type Estimator, LocalEstimator } from './estimates/estimator.js';
export { tryEstimate } from './estimates/try-estimate.js';
export { computeRound, MemoryStore } from './in-memory.js';
export { agreesWithStored, separateKept } from './kept/separate.js';
export { kindOf } from './kinds.js';
export { campaignSchema, loadCampaign } from './load.js';
export { type Conclusion, StudyLoop, type StudyPart } from './loop.js';
export {
  BlockRequest,
  blocksToRerun,
  blocksToRun,
  completionOf,
  isFinished,
  isFinishedAndKept,
  type Round,
} from './requests.js';
export {
  LONGEST_SHARD_SECONDS,
  RESULT_BYTES,
  ShardPlan,
  SHORTEST_SHARD_SECONDS,
  type SubstrateQueue,
  USUAL_SHARD_SECONDS,
} from './shards/plan.js';
export { type Batch, type PlannedPoint, PlannedShard } from './shards/planned-shard.js';
export { workloadOf } from './shards/workload.js';
export type { CostWatch, StudyForecast, Workload } from './study.js';
export { outlineOf } from './tables/outline.js';
export { tablesOf } from './tables/tabulate.js';
export { hashKeys } from './requests.js';
export { type FitInMemory, fitInMemory } from './fit/in-memory.js';
