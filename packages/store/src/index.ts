export { draftOf, readJson, toJson, writeFailure, writeWhole } from './files.js';
export { ResultFolder } from './folder.js';
export { holdsInput } from './inputs.js';
export { Journal } from './journal.js';
export {
  accessPath,
  campaignAsRun,
  campaignIn,
  canRebuild,
  checkOutputFolder,
  type FolderState,
  inspectFolder,
  journalDirOf,
  versionChange,
} from './layout.js';
export type { Heading, Manifest } from './manifest.js';
export { type Progress, readProgress } from './progress.js';
export { openTable, type StoredTable, tablePath } from './table-reader.js';
export { TableWriter } from './table-writer.js';
