export type { PageData, Sheet } from '../sheet.js';
export { download, element, shape } from './dom.js';
export { Gallery } from './gallery.js';
