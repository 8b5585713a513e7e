export { estimatePoint, meanOf } from './estimate.js';
export * from './outline.js';
export * from './pace.js';
export * from './round.js';
export * from './shards.js';
export * from './study.js';
export * from './table.js';
export * from './tabulate.js';
