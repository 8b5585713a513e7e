export * from './fit.js';
export * from './jackknife.js';
export * from './least-squares.js';
export * from './polynomial.js';
export * from './realisations.js';
export * from './roots.js';
export * from './scaling.js';
