export * from './fit.js';
export * from './jackknife.js';
