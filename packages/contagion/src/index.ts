// Any definition of stocks and flows, run for individuals on a lattice or a network.
export { metapopulation } from './metapopulation/model.js';
export { contagion } from './outbreak/model.js';
export { contagionSpreading } from './spreading/model.js';
export { contagionStationary } from './stationary/model.js';
