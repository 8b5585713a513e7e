export * from './critical/index.js';
export * from './errors.js';
export * from './identity.js';
export type * from './model.js';
export * from './names.js';
export * from './shard.js';
export * from './streams.js';
export * from './xoshiro.js';
