export { type Campaign, type CampaignSpec, findModel, pointsOf, sweptNames } from './campaign.js';
export { loadCampaign } from './load.js';
export { describeDomain } from './value.js';
