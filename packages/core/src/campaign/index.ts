export {
  type Campaign,
  type CampaignSpec,
  modelSourceOf,
  pointsOf,
  sweptNames,
} from './campaign.js';
export { isModulePath, presetOf } from './choose-model.js';
export { fileParameters, hashFile, type Input, type LocalInput } from './inputs.js';
export { type LoadOptions } from './load.js';
export { scalingOf } from './scaling.js';
export { describeDomain } from './value.js';
export { campaignText } from './write.js';
export { campaignSchema, loadCampaign } from '../study/load.js';
