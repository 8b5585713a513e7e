// `episweep explore`: writes the page with a slider for each parameter.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { parse, resolve } from 'node:path';
import { type Campaign, type CampaignSpec, pointsOf } from '@episweep/campaign';
import { compartments } from '@episweep/compartments';
import { pageScript } from '@episweep/library/installation';
import { readCampaign } from '@episweep/library/read-campaign';
import { causeOf, EpisweepError, mapValues, type Model } from '@episweep/model';
import { page } from '@episweep/report';
import { type FitInMemory, fitInMemory } from '@episweep/study';
import { note, printLines, tell, terminal, warnOfResults } from '../terminal/output.js';

export async function explore(
  path: string,
  options: { out?: string; set?: readonly string[] },
): Promise<void> {
  const campaign = readCampaign(path, options.set, terminal);
  const { spec, model } = campaign;
  if (model.name !== compartments.name)
    throw new EpisweepError(
      'input',
      `${path}: explore is for the model ${compartments.name}, and this is ${model.name}`,
    );
  const { name } = parse(path);
  const { out = `${name}.html` } = options;
  const sliders = forSliders(spec, model);
  const fit = 'fit' in spec ? fitAtFirstValues(campaign, sliders) : undefined;
  try {
    if (existsSync(out) && !isExplorePage(out))
      throw new Error('another file is there. Choose a name with --out.');
    writeFileSync(
      out,
      page({
        title: name,
        data: JSON.stringify({ ...sliders, fit }),
        script: pageScript('explore'),
      }),
    );
  } catch (error) {
    throw new EpisweepError('input', `cannot write ${out}: ${causeOf(error)}`, { cause: error });
  }
  tell('Open this file in a browser:');
  await printLines([resolve(out)]);
}

/** The page runs one point once. A sampled parameter slides over its range, as a swept one does. */
function forSliders({ design, ...spec }: CampaignSpec, { defaultReplicas }: Model): CampaignSpec {
  const ranges = mapValues(design?.ranges ?? {}, ({ from, to }) => [from, to]);
  const replicas = 'precision' in spec ? Math.max(spec.replicas, defaultReplicas) : spec.replicas;
  const withoutStudy = { ...spec, replicas, precision: undefined };
  return { ...withoutStudy, parameters: { ...spec.parameters, ...ranges } };
}

/** The page starts with the first value of each parameter, so that is where the fit is made. */
function fitAtFirstValues(campaign: Campaign, sliders: CampaignSpec): FitInMemory {
  const grid = { ...sliders.parameters, ...sliders.cases?.[0] };
  const parameters = mapValues(grid, (values) => [values].flat()[0]);
  const [first] = pointsOf({ ...sliders, parameters, cases: undefined }, campaign.model);
  tell('Fitting, to set the sliders.');
  const fit = fitInMemory(campaign, first);
  campaign.remarks?.notes.forEach(note);
  warnOfResults(campaign, fit.warnings);
  return fit;
}

/** Such a page embeds its data as a JSON object, whereas a report embeds base64. */
function isExplorePage(path: string): boolean {
  return readFileSync(path, 'utf8').includes('<div id="data" hidden>{');
}
