export { compartments } from './model.js';
export { reactionDiffusion } from './spatial/model.js';
