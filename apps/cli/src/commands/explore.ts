// `episweep explore`: writes the page with a slider for each parameter.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { parse, resolve } from 'node:path';
import type { CampaignSpec } from '@episweep/campaign';
import { compartments } from '@episweep/compartments';
import { pageScript } from '@episweep/library/installation';
import { readCampaign } from '@episweep/library/read-campaign';
import { causeOf, EpisweepError, mapValues, type Model } from '@episweep/model';
import { page } from '@episweep/report';
import { printLines, tell, terminal } from '../terminal/output.js';

export async function explore(
  path: string,
  options: { out?: string; set?: readonly string[] },
): Promise<void> {
  const { spec, model } = readCampaign(path, options.set, terminal);
  if (model.name !== compartments.name)
    throw new EpisweepError(
      'input',
      `${path}: explore is for the model ${compartments.name}, and this is ${model.name}`,
    );
  const { name } = parse(path);
  const { out = `${name}.html` } = options;
  try {
    if (existsSync(out) && !isExplorePage(out))
      throw new Error('another file is there. Choose a name with --out.');
    writeFileSync(
      out,
      page({
        title: name,
        data: JSON.stringify(forSliders(spec, model)),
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
function forSliders({ design, ...spec }: CampaignSpec, { defaultReplicas }: Model): object {
  const ranges = mapValues(design?.ranges ?? {}, ({ from, to }) => [from, to]);
  const replicas = 'precision' in spec ? Math.max(spec.replicas, defaultReplicas) : spec.replicas;
  return { ...spec, replicas, precision: undefined, parameters: { ...spec.parameters, ...ranges } };
}

/** Such a page embeds its data as a JSON object, whereas a report embeds base64. */
function isExplorePage(path: string): boolean {
  return readFileSync(path, 'utf8').includes('<div id="data" hidden>{');
}
