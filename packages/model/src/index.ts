// The contract that every model meets, and the code that runs a model and merges what it measured.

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
  type CriticalEstimate,
  FEWEST_GRID_VALUES,
  type ForecastTask,
  type GridChoice,
  type Method,
  type Probe,
  type SearchForecast,
  type SearchResult,
  type SearchRoutine,
  type SearchTask,
  type SimulatedPoint,
  type TypicalRound,
} from './critical/method.js';
export { mirrored } from './critical/mirrored.js';
export {
  methodForFeature,
  moreBlocks,
  narrowWindow,
  probesAt,
  SCAN_BLOCKS,
} from './critical/narrow-window.js';
export { jackknifeShifts, propagate, shiftedEstimates } from './critical/propagate.js';
export { SearchAxis } from './critical/search-axis.js';
export { curvatureOverStep } from './critical/spacing.js';
export { forecastWindows, type RoughCurve } from './critical/window-forecast.js';
export {
  type Catalogue,
  catalogueOf,
  type Family,
  findEntry,
  findModel,
  modelFrom,
  type ModelSource,
  type Preset,
} from './definition/catalogue.js';
export type { Block, BlockStreams, Built, Checkpoint, Context } from './definition/context.js';
export type { Curves, Figure, HeatMap } from './definition/figure.js';
export {
  type AnyDefinition,
  completeModel,
  type Model,
  type Transition,
  type UserModule,
} from './definition/model.js';
export {
  type Analysis,
  applies,
  type ChoiceParameter,
  type FileParameter,
  type Group,
  type NumberParameter,
  type Parameter,
  type ParseReporter,
  type Value,
  type Values,
  type ValuesOf,
} from './definition/parameter.js';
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
} from './input/entry.js';
export { describeDomain, parseNumber, readNumber, readValue, TRUTHS } from './input/value.js';
export {
  isRagged,
  type KeepOrder,
  KEPT_ARRAYS,
  KEPT_KINDS,
  keptArrayName,
  keptColumns,
  type KeptKind,
  type KeptReplicas,
  type KeptShape,
  keptWidth,
} from './kept/shape.js';
export { mapValues } from './map-values.js';
export {
  causeOf,
  EpisweepError,
  messageOf,
  ModelMistake,
  systemCodeOf,
} from './messages/errors.js';
export { formatTableValue } from './messages/estimates.js';
export { formatBytes, formatCount, formatDuration } from './messages/quantities.js';
export { shellCommand, shellWord } from './messages/shell.js';
export { nearMiss, quote, suggest } from './messages/suggest.js';
export { AliasTable } from './random/alias-table.js';
export { CountSampler } from './random/count-sampler.js';
export { Exponentials } from './random/exponentials.js';
export { analysisStream, blockStream, designStream, type Random } from './random/streams.js';
export { Xoshiro } from './random/xoshiro.js';
export {
  computationIn,
  computationValues,
  costOf,
  resultShape,
  THEORY,
} from './run/computation.js';
export {
  addressesInUseBytes,
  addressLimitBytes,
  describeAddressLimit,
} from './run/address-limit.js';
export { collectGarbage } from './run/collect-garbage.js';
export {
  blockKey,
  canonical,
  describeValues,
  digest,
  ID_BYTES,
  sha256,
  versionOfPoint,
} from './run/identity.js';
export { Kernel, memoryOf } from './run/kernel.js';
export {
  type BlockResult,
  blockRunner,
  buildSubstrate,
  findTallyMismatch,
  type KeepOrders,
  keptBytesOf,
  runShard,
  type Shard,
  type SpanResult,
  tallyBytesOf,
} from './run/shard.js';
export { runSpan, type Simulator, simulatorOf } from './run/simulator.js';
export {
  answerFrom,
  answerOfError,
  type ThreadAnswer,
  valueOfAnswer,
} from './run/thread-answer.js';
export {
  type Column,
  type Columns,
  errorColumn,
  type Estimates,
  findDifference,
  type Rows,
  type Tables,
} from './tables/rows.js';
export type {
  ColumnType,
  Noise,
  Slice,
  TableColumn,
  TableRows,
  TableSource,
  TableValue,
} from './tables/table.js';
export {
  type BlockIndex,
  type BlockStore,
  type Completion,
  readFirstBlock,
  type StoredTally,
} from './tally/block-store.js';
export { type BlockPart, meanOfBlock, MergedTally, WHOLE_BLOCK } from './tally/merge.js';
export {
  addArray,
  arraysOf,
  type GrowingSpanTally,
  mergeSpans,
  roundTally,
  SpanMerger,
  type SpanTally,
} from './tally/span-tally.js';
export {
  blockAfter,
  blocksIn,
  chooseSpans,
  countBlocks,
  cutSpans,
  divideSpans,
  groupOf,
  GROUPS,
  missingSpans,
  type Span,
  spansByGroup,
} from './tally/span.js';
export {
  concatenate,
  decodeArray,
  encodeMeasurements,
  findShapeMismatch,
  isText,
  type Measurements,
  mergeOf,
  type Tally,
  type TallyShape,
} from './tally/tally.js';
export { CURVE_ARRAYS, curveTimes, predictCurves } from './fit/curves.js';
export {
  decodeFitData,
  encodeFitData,
  type FitData,
  type Fittable,
  type Observed,
} from './fit/fittable.js';
export { FitProblem, type FreeParameters } from './fit/problem.js';
export {
  DATA_KEY,
  FIT,
  FIT_VERSION,
  fitComputation,
  type FitSetup,
  type FitTask,
  fitTaskValues,
} from './fit/tasks.js';
