export type { PointUse } from './compaction-plan.js';
export { compact } from './compaction.js';
export { draftOf, readJson, toJson, writeFailure, writeWhole } from './files.js';
export { ResultFolder } from './folder.js';
export { holdsInput } from './inputs.js';
export { Journal, journalBytes } from './journal.js';
export { checkOutputFolder, type FolderState, inspectFolder } from './inspect.js';
export { accessPath, journalDirOf, reportPath, startedCampaignPath } from './layout.js';
export {
  blocksLostTo,
  campaignAsResumed,
  campaignAsRun,
  campaignIn,
  canRebuild,
  methodChange,
  versionChange,
} from './rebuild-campaign.js';
export type { FailedBlock, StartedCampaign, Manifest } from './manifest.js';
export { type Progress, readProgress } from './progress.js';
export { openTable, type StoredTable, tablePath } from './table-reader.js';
export { TableWriter } from './table-writer.js';
