// Reads a campaign file, checks it, and gives its points.

export type { CollapseSpec, ScalingSpec } from './analysis-keys.js';
export { campaignText } from './campaign-text.js';
export {
  type Campaign,
  type CampaignSpec,
  cellOf,
  designsOf,
  type KeepSpec,
  MAX_POINTS,
  modelSourceOf,
  pointOrder,
  pointsOf,
  realisationParameter,
  REPLICAS,
  sweptNames,
  tabulatedParameters,
} from './campaign.js';
export { cannotFit, isDescriptionPath, isModulePath, presetOf } from './choose-model.js';
export { DATE_ORDERS, type DateOrder, formatDate, monthEndBefore } from './data/dates.js';
export type { TimeSeries } from './data/time-series.js';
export type { Cell, Sheet } from './data/workbook.js';
export { batchStarts, type DesignSpec, runsPerSample } from './design.js';
export { DESIGN_KEY } from './design-key.js';
export {
  besideCampaign,
  contentOf,
  contentResolver,
  hashFile,
  type Input,
  inputKeys,
  inputOf,
  type LocalInput,
} from './inputs.js';
export { givenLevels, quantileLevels } from './keep.js';
export { type Conflict, type LoadOptions, readCampaignFile } from './load.js';
export { columnOfParameter, type KeptExample, type Outline, renamedParameter } from './outline.js';
export {
  ANY_REAL,
  campaignFileSchema,
  objectSchema,
  valueSchema,
  WRITTEN_NUMBER,
} from './schema.js';
export { type StudyKey, type StudySettings, type StudySource, studySpec } from './study-key.js';
export { catchDecimalCommas } from './sweep.js';
export { readTextFile } from './text-file.js';
export { parseYaml } from './yaml.js';
