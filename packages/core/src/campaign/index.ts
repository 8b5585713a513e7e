export { type Campaign, type CampaignSpec, methodFor, pointsOf, sweptNames } from './campaign.js';
export { isModulePath, presetOf } from './choose-model.js';
export { fileParameters, hashFile, type Input, type LocalInput } from './inputs.js';
export { loadCampaign, type LoadOptions } from './load.js';
export { scalingOf } from './scaling.js';
export { campaignSchema } from './schema.js';
export { describeDomain } from './value.js';
export { campaignText } from './write.js';
