export type { BlockIndex, BlockReader, BlockStore, Completion } from './blocks.js';
export { computationIn, computationValues, costOf, resultShape, THEORY } from './computation.js';
export type { Block, Built, Checkpoint, Context } from './context.js';
export {
  type Computation,
  type Cost,
  defineModel,
  type ModelDefinition,
  type ModelMembers,
  type Resample,
  type Substrate,
  type Theory,
  type TransitionDefinition,
} from './contract.js';
export { crossing, type Feature, interpolate, peak, steepestFall } from './critical/features.js';
export {
  FEWEST_GRID_VALUES,
  type Finding,
  type GridChoice,
  type Location,
  type Method,
  type Probe,
  type SimulatedPoint,
  type Search,
  type SearchTask,
} from './critical/method.js';
export { methodOf, moreBlocks, narrow, probesAt, SCAN_BLOCKS } from './critical/narrow.js';
export { propagate, pulled, pullsOf } from './critical/propagate.js';
export { RoundValues } from './critical/round-values.js';
export { bendOf } from './critical/spacing.js';
export {
  answerFrom,
  causeOf,
  EpisweepError,
  messageOf,
  ModelMistake,
  systemCodeOf,
  type ThreadAnswer,
  valueOfAnswer,
} from './errors.js';
export {
  type Catalogue,
  catalogueOf,
  type Family,
  findEntry,
  findModel,
  modelFrom,
  type ModelSource,
  type Preset,
} from './family.js';
export type { Curves, Figure, HeatMap } from './figure.js';
export { formatCell } from './format.js';
export { blockKey, canonical, describeValues, digest, ID_BYTES, sha256 } from './identity.js';
export { Kernel, memoryOf } from './kernel.js';
export { mapValues } from './map-values.js';
export { type BlockPart, meanOfBlock, MergedTally, WHOLE_BLOCK } from './merge.js';
export { completeModel, type Model, type Transition, type UserModule } from './model.js';
export { nearMiss, quote, suggest } from './names.js';
export {
  type Analysis,
  applies,
  type ChoiceParameter,
  type FileParameter,
  type Group,
  type NumberParameter,
  type Parameter,
  type Reader,
  type Value,
  type Values,
} from './parameter.js';
export { formatBytes, formatCount, formatDuration } from './quantities.js';
export { AliasTable } from './random/alias-table.js';
export { CountSampler } from './random/count-sampler.js';
export { Exponentials } from './random/exponentials.js';
export { analysisStream, blockStream, type Random } from './random/streams.js';
export { Xoshiro } from './random/xoshiro.js';
export {
  type Column,
  type Columns,
  errorColumn,
  type Estimates,
  findDifference,
  type Rows,
  type Tables,
} from './rows.js';
export {
  type BlockResult,
  buildSubstrate,
  findFlaw,
  runShard,
  type Shard,
  tallyBytesOf,
} from './shard.js';
export { type Simulator, simulatorOf } from './simulator.js';
export type {
  TableValue,
  ColumnType,
  Noise,
  Slice,
  TableColumn,
  TableRows,
  TableSource,
} from './table.js';
export {
  decodeArray,
  encodeMeasurements,
  findShapeMismatch,
  isText,
  type Measurements,
  mergeOf,
  type Tally,
  type TallyShape,
} from './tally.js';
export {
  describeEntry,
  type Entry,
  entryOf,
  type Field,
  fieldsOf,
  type List,
  type Mapping,
  type Plain,
  plainOf,
  refuse,
  refuseDecimalComma,
  type Scalar,
  type Warn,
} from './written/entry.js';
export { describeDomain, parseNumber, readNumber, readValue, TRUTHS } from './written/value.js';
