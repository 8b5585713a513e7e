// The built-in models on networks.

export { networkMeasures } from './measures/model.js';
export { sisNetwork } from './sis/model.js';
export { hubInfection } from './spread/hub.js';
export { siNetwork } from './spread/si.js';
export { networkWalk } from './spread/walk.js';
export { sisStar } from './star/model.js';
export { sisTheory } from './theory/model.js';
