export * from './alias-table.js';
export {
  describeEntry,
  type Entry,
  entryOf,
  fieldsOf,
  type Plain,
  refuse,
} from './campaign/entry.js';
export { readValue } from './campaign/value.js';
export * from './count-sampler.js';
export * from './critical/index.js';
export * from './errors.js';
export * from './exponentials.js';
export * from './family.js';
export type * from './figure.js';
export * from './format.js';
export * from './identity.js';
export * from './kernel.js';
export * from './model.js';
export * from './computation.js';
export { defineModel } from './contract.js';
export * from './map-values.js';
export * from './merge.js';
export { findDifference } from './rows.js';
export * from './tally.js';
export * from './names.js';
export { applies } from './parameter.js';
export * from './shard.js';
export * from './streams.js';
export * from './xoshiro.js';
export * from './simulator.js';
