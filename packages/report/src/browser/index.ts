export type { PageData, PageTable } from '../page-data.js';
export { download, element, svgElement } from './dom.js';
export { Gallery } from './gallery.js';
