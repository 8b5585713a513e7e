export * from './agreement.js';
export * from './in-memory.js';
export * from './scratch.js';
export * from './toy-model.js';
export * from './statistics.js';
