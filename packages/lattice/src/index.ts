// The built-in models on a square lattice.

export { sirOutbreak } from './outbreak/model.js';
export { sirPercolation } from './percolation/sir.js';
export { sitePercolation } from './percolation/site.js';
export { sivPercolation } from './percolation/siv.js';
export { sirSpreading } from './spreading/model.js';
