export { type Campaign, type CampaignSpec, findModel, pointsOf, sweptNames } from './campaign.js';
export { fileParameters, hashFile, type Input, type LocalInput } from './inputs.js';
export { loadCampaign } from './load.js';
export { describeDomain } from './value.js';
