import type { Catalogue } from '../family.js';
import type { NumberParameter, Value } from '../model.js';
import { readAnalysis } from './analysis.js';
import { type Campaign, type CampaignSpec, chosenDefaults, pointsOf } from './campaign.js';
import { chooseModel, type ModelSources } from './choose-model.js';
import { fieldsOf, refuse, type Warn } from './entry.js';
import { readGrids } from './grids.js';
import { contentResolver, readInputs } from './inputs.js';
import { readOverrides } from './overrides.js';
import { findScalingFlaw, scalingOf } from './scaling.js';
import { readSearch, SEARCH_KEYS } from './search.js';
import { readTextFile } from './text-file.js';
import { readNumber } from './value.js';
import { parseYaml } from './yaml.js';

const LIMIT_MIB: number = 1;

const KEYS: readonly string[] = [
  '$schema',
  'model',
  'definition',
  'seed',
  'replicas',
  'parameters',
  'cases',
  'search',
  'analysis',
];

export const SEED: NumberParameter = {
  type: 'integer',
  description: 'Chooses every random stream',
  min: 0,
  max: Number.MAX_SAFE_INTEGER,
};

export const REPLICAS: NumberParameter = {
  type: 'integer',
  description: 'Replicas of each point',
  min: 1,
  // Rounded up to whole blocks, this still fits the 32-bit column that R reads as integers.
  max: 1_000_000_000,
};

export interface LoadOptions extends ModelSources {
  /** Stands for the file, whose path is then only a name. */
  readonly text?: string;
  /** `KEY=VALUE` settings that replace the file's. */
  readonly settings?: readonly string[];
  /** Told of input that is valid but may not mean what was intended. */
  readonly warn: Warn;
  /** Told what was read from the files that the campaign names. */
  readonly note?: Warn;
}

/** Reads and checks a campaign file. Throws an `input` error that names the place and the cause. */
export function loadCampaign(path: string, options: LoadOptions): Campaign {
  const { catalogue, settings = [], text, warn, note } = options;
  const root = parseYaml(text ?? readTextFile(path, LIMIT_MIB), (line, column) =>
    text ? path : `${path}:${line}:${column}`,
  );
  const fields = fieldsOf(root, 'the campaign', KEYS, (key) => sectionHint(key, catalogue));
  const { model, name, definition } = chooseModel(path, root, fields, settings, options);
  const overrides = readOverrides(settings, model);

  const setting = (name: string, parameter: NumberParameter, fallback: number): number => {
    const field = overrides.top.get(name) ?? fields.get(name);
    return field ? readNumber(field.value, name, parameter) : fallback;
  };
  const seed = setting('seed', SEED, 1);
  const replicas = model.defaultReplicas ? setting('replicas', REPLICAS, model.defaultReplicas) : 1;
  const search = readSearch(fields.get('search'), overrides.search, model, warn);
  const grids = readGrids(
    {
      path,
      parameters: fields.get('parameters'),
      cases: fields.get('cases'),
      overrides: overrides.parameters,
      search,
    },
    model,
    warn,
  );
  const analysisFields = new Map([
    ...fieldsOf(fields.get('analysis')?.value, 'analysis', [
      ...Object.keys(model.analysis),
      'scaling',
    ]),
    ...overrides.analysis,
  ]);

  const spec: CampaignSpec = {
    model: name,
    ...(definition && { definition }),
    seed,
    replicas,
    parameters: grids.parameters,
    ...(grids.cases && { cases: grids.cases }),
    ...(search && { search: search.spec }),
    analysis: readAnalysis(analysisFields, model),
  };
  const points = pointsOf(spec, model);
  const isExact = !model.defaultReplicas || points.every((point) => model.isExact?.(point));
  if (isExact && ![1, model.defaultReplicas].includes(setting('replicas', REPLICAS, 1)))
    warn(`${path}: ${model.name} runs each of these points once, so replicas is ignored`);
  const placeOf = (key: string, value?: Value): string =>
    analysisFields.get(key)?.place ?? grids.placeOf(key, value) ?? search?.place ?? path;
  const inputs = readInputs(path, model, points, placeOf, { warn, note });
  const campaign = { spec, model, points, inputs };
  const conflict = findConflict(campaign);
  if (conflict) refuse({ place: placeOf(conflict.key, conflict.value) }, conflict.cause);
  return campaign;
}

/** Finds values that are each valid alone, and not together. */
function findConflict(
  campaign: Campaign,
): { key: string; value?: Value; cause: string } | undefined {
  const { model, spec, points, inputs } = campaign;
  const resolve = contentResolver(model, inputs);
  // A search's cells are checked at both ends of its interval.
  const ends = spec.search?.between.map((end) => ({
    ...chosenDefaults(campaign),
    [model.transition?.control ?? '']: end,
  }));
  for (const point of ends?.flatMap((end) => points.map((cell) => ({ ...end, ...cell }))) ??
    points) {
    const conflict = model.check?.(resolve(point), spec.analysis);
    if (conflict) return { ...conflict, value: point[conflict.key] };
  }
  const scaling = scalingOf(spec);
  const cause = scaling && findScalingFlaw(campaign, scaling);
  return cause ? { key: 'scaling', cause } : undefined;
}

function sectionHint(key: string, catalogue: Catalogue): string | undefined {
  if (SEARCH_KEYS.includes(key)) return 'It belongs indented under "search".';
  if (['stocks', 'flows', 'variables'].includes(key))
    return 'It belongs indented under "definition".';
  if (key === 'scaling') return 'It belongs indented under "analysis".';
  const section = (['parameters', 'analysis'] as const).find((name) =>
    catalogue.some((model) => !('define' in model) && Object.hasOwn(model[name], key)),
  );
  return section && `It belongs indented under "${section}".`;
}
