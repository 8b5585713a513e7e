// The spaces on which epidemics run: generated graphs, networks from files, and the square lattice.

export { unpack } from './file/pack.js';
export { BreadthFirstSearch, componentsOf } from './graph/components.js';
export { biasedAliasTables, DIFFUSION, DIFFUSION_RATE } from './graph/diffusion.js';
export {
  degreeOf,
  type Graph,
  largestDegree,
  MAX_LINKS,
  MAX_NODES,
  neighbourDegreeSums,
  nodeCount,
} from './graph/graph.js';
export { cutOff, type GraphParameters } from './graph/kinds.js';
export {
  checkNetwork,
  nameOf,
  type Network,
  NETWORK_PARAMETERS,
  NETWORK_STARTER,
  networkIn,
  type NetworkParameters,
  networkSubstrate,
  roughSizeOf,
} from './graph/network.js';
export {
  MAX_SIZE,
  offsetToNext,
  offsetToPrevious,
  coordinateBits,
  sizeParameter,
} from './lattice/square.js';
