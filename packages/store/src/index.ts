export { deriveTables } from './derive.js';
export { draftOf, readJson, toJson, writeWhole } from './files.js';
export { ResultFolder } from './folder.js';
export { holdsInput } from './inputs.js';
export { Journal } from './journal.js';
export {
  accessPath,
  campaignIn,
  canRebuild,
  checkOutputFolder,
  type FolderState,
  inspectFolder,
  journalDirOf,
} from './layout.js';
export type { Manifest } from './manifest.js';
export { type Progress, readProgress } from './progress.js';
export { openTable, type StoredTable, tablePath } from './table-reader.js';
