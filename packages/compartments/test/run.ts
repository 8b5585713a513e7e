import { loadCampaign } from '@episweep/study';
import { tablesOf } from '@episweep/study/test';
import { compartments, reactionDiffusion } from '../src/index.js';

const catalogue = [compartments, reactionDiffusion];

export const load = (text) => loadCampaign('c.yaml', { catalogue, text, warn: () => undefined });

/** The tables of a campaign, as arrays of row objects. */
export function solve(definition, parameters = {}, more = {}) {
  return tablesOf(
    load(JSON.stringify({ model: 'compartments', definition, parameters, ...more }, null, 1)),
  );
}

export const diffuse = (definition, parameters) =>
  solve(definition, parameters, { model: 'reaction-diffusion' });

/** A definition with one stock x, which grows at this rate. */
export const growth = (rate, x = 0) => ({ stocks: { x }, flows: [{ to: 'x', rate }] });
