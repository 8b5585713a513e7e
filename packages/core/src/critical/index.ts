export { crossing, type Feature, peak, steepestFall } from './features.js';
export type * from './method.js';
export { methodOf, moreBlocks, narrow, probesAt, SCAN_BLOCKS } from './narrow.js';
export { errorColumn, propagate } from './propagate.js';
export { Ruler } from './ruler.js';
