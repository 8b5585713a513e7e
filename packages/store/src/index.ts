export { ResultFolder } from './folder.js';
export { type FolderState, inspectFolder, journalDirOf } from './layout.js';
export { Journal } from './journal.js';
export type { Manifest } from './manifest.js';
export { type Progress, readProgress } from './progress.js';
export { type StoredTable, openTable } from './table-reader.js';
