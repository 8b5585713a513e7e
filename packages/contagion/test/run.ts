import { join } from 'node:path';
import { scratch } from '@episweep/model/test';
import { loadCampaign } from '@episweep/study';
import { tablesOf } from '@episweep/study/test';
import {
  contagion,
  contagionSpreading,
  contagionStationary,
  metapopulation,
} from '../src/index.js';

const catalogue = [contagion, contagionSpreading, contagionStationary, metapopulation];

/** Reads a campaign. With `links`, its network is a file of that text. */
export function load({ links, ...campaign }) {
  const parameters = {
    ...(links && { network: 'file', path: 'links.txt' }),
    ...campaign.parameters,
  };
  const text = JSON.stringify({ model: 'contagion', ...campaign, parameters }, null, 1);
  const path = links ? join(scratch({ 'links.txt': links }), 'c.yaml') : 'c.yaml';
  return loadCampaign(path, { catalogue, text, warn: () => undefined });
}

/** The tables of a campaign, as arrays of row objects. */
export function run(given) {
  const campaign = load(given);
  const { model, inputs } = campaign;
  const build = (point, random) => model.substrate.build(point, random, () => inputs[0].content);
  return tablesOf({ ...campaign, model: { ...model, substrate: { ...model.substrate, build } } });
}

/** A definition from lines such as `S>I beta*S*I`. The first flow is the infection. */
export function define(stocks, ...lines) {
  const flows = lines.map((line, i) => {
    const [ends, timing] = typeof line === 'string' ? line.split(/ (.*)/) : line;
    const [from, to] = ends.split('>');
    return {
      from,
      to,
      infection: i === 0,
      ...(typeof timing === 'string' ? { rate: timing } : timing),
    };
  });
  return { stocks, flows };
}

export const sir = (infection, I = 1) => define({ S: 0, I, R: 0 }, `S>I ${infection}`, 'I>R I');
export const sis = (infection) => define({ S: 0, I: 1 }, `S>I ${infection}`, 'I>S I');

export const rowAt = (series, time) => series.find(({ t }) => t === time);
