export {
  type Campaign,
  type CampaignSpec,
  findModel,
  methodFor,
  pointsOf,
  sweptNames,
} from './campaign.js';
export { fileParameters, hashFile, type Input, type LocalInput } from './inputs.js';
export { loadCampaign } from './load.js';
export { scalingOf } from './scaling.js';
export { describeDomain } from './value.js';
