// The spaces on which epidemics run: generated graphs, networks from files, and lattices.

export { unpack } from './file/pack.js';
export { BreadthFirstSearch, componentsOf } from './graph/components.js';
export { biasedAliasTables, DIFFUSION, DIFFUSION_RATE } from './graph/diffusion.js';
export {
  degreeOf,
  type Graph,
  largestDegree,
  MAX_LINKS,
  MAX_NODES,
  mostDistinctDegrees,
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
export { Lattice, LATTICES } from './lattice/periodic.js';
export {
  MAX_SIZE,
  offsetToNext,
  offsetToPrevious,
  coordinateBits,
  sizeParameter,
} from './lattice/square.js';
export {
  checkSpace,
  knownDegreeOf,
  knownNodesOf,
  largestSizeOf,
  latticeOf,
  roughSizeOfSpace,
  SPACE_PARAMETERS,
  type SpaceParameters,
} from './space/parameters.js';
export { Space } from './space/space.js';
export { buildSpace, spaceIn, spaceSubstrate } from './space/substrate.js';
