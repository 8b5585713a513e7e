// Reads a whole campaign file, key by key, and checks that its values agree with each other.
import {
  type Catalogue,
  fieldsOf,
  type NumberParameter,
  readNumber,
  refuse,
  type Value,
  type Warn,
} from '@episweep/model';
import { analysisNames, COMMON_ANALYSIS_NAMES } from './analysis-keys.js';
import { readAnalysis } from './analysis.js';
import { type Campaign, type CampaignSpec, pointsOf, REPLICAS, SEED } from './campaign.js';
import { chooseModel, type ModelSources } from './choose-model.js';
import { readTimeSeries } from './data/time-series.js';
import type { ReadWorkbook } from './data/workbook.js';
import { DESIGN_KEY, readDesign } from './design-key.js';
import { contentResolver, readInputs } from './inputs.js';
import { KEEP_KEYS, keepFieldsOf, readKeep } from './keep.js';
import { readOverrides } from './overrides.js';
import { readGrids } from './read-grids.js';
import {
  type CampaignKey,
  findKey,
  readStudy,
  type StudyKey,
  type StudySettings,
} from './study-key.js';
import { readTextFile } from './text-file.js';
import { parseYaml } from './yaml.js';

const LIMIT_MIB: number = 1;

const KEYS: readonly string[] = [
  '$schema',
  'model',
  'definition',
  'control',
  'seed',
  'replicas',
  'parameters',
  'cases',
  'keep',
];

export interface LoadOptions extends ModelSources {
  /** The campaign's text. If it is given, no file is read, and the path only names the campaign. */
  readonly text?: string;
  /** `KEY=VALUE` settings that replace the file's. */
  readonly settings?: readonly string[];
  /** Told of input that is valid but may not mean what was intended. */
  readonly warn: Warn;
  /** Told what was read from the files that the campaign names. */
  readonly note?: Warn;
  readonly readWorkbook?: ReadWorkbook;
}

/** What the kinds of study add to a campaign file. */
export interface StudyRules {
  readonly keys: readonly StudyKey[];
  /** Finds what the campaign asks for and its study cannot give. */
  findConflict(campaign: Campaign): Conflict | undefined;
}

/** Values that are each valid alone, but not together. `key` and `value` say which to blame. */
export interface Conflict {
  readonly key: string;
  readonly value?: Value;
  readonly cause: string;
}

/** Reads and checks a campaign file. Throws an `input` error that names the place and the cause. */
export function readCampaignFile(
  path: string,
  options: LoadOptions,
  studies: StudyRules,
): Campaign {
  const { catalogue, settings = [], text, warn, note } = options;
  const root = parseYaml(text ?? readTextFile(path, LIMIT_MIB), (line, column) =>
    text ? path : `${path}:${line}:${column}`,
  );
  const sections = [...studies.keys, DESIGN_KEY];
  const topKeys = [...KEYS, ...sections.map(({ name }) => name), 'analysis'];
  const fields = fieldsOf(root, 'the campaign', topKeys, (key) =>
    sectionHint(key, catalogue, sections),
  );
  const { model, name, definition } = chooseModel(path, root, fields, settings, options);
  // A bare `--set tolerance=0.1` is for the section that the campaign has.
  const isUsed = ({ name }: CampaignKey): number =>
    Number(fields.has(name) || settings.some((setting) => setting.startsWith(`${name}.`)));
  const overrides = readOverrides(
    settings,
    model,
    sections.toSorted((a, b) => isUsed(b) - isUsed(a)),
  );

  const setting = (name: string, parameter: NumberParameter, fallback: number): number => {
    const field = overrides.top.get(name) ?? fields.get(name);
    return field ? readNumber(field.value, name, parameter) : fallback;
  };
  const seed = setting('seed', SEED, 1);
  const study = readStudy(studies.keys, fields, overrides, model, {
    path,
    warn,
    readTimeSeries: (request, tell) =>
      readTimeSeries({ ...request, readWorkbook: options.readWorkbook }, tell),
  });
  const { defaultReplicas = model.defaultReplicas } = study ?? {};
  const replicas = model.isDeterministic ? 1 : setting('replicas', REPLICAS, defaultReplicas);
  const designKey = findKey(DESIGN_KEY, fields, overrides);
  const design = designKey && readDesign(designKey.own, designKey.where, { model, seed }, warn);
  const grids = readGrids(
    {
      path,
      parameters: fields.get('parameters'),
      cases: fields.get('cases'),
      overrides: overrides.parameters,
      study,
      design,
      topKeys,
    },
    model,
    warn,
  );
  const analysisFields = new Map([
    ...fieldsOf(fields.get('analysis')?.value, 'analysis', analysisNames(model)),
    ...overrides.analysis,
  ]);
  const keepFields = keepFieldsOf(fields.get('keep'), overrides.keep);

  const spec: CampaignSpec = {
    model: name,
    ...(definition && { definition }),
    seed,
    replicas,
    parameters: grids.parameters,
    ...(grids.cases && { cases: grids.cases }),
    ...(design && { design: design.spec }),
    ...(study && { [study.name]: study.spec }),
    ...(keepFields.size > 0 && { keep: readKeep(keepFields) }),
    analysis: readAnalysis(analysisFields, model, warn),
  };
  const points = pointsOf(spec, model);
  const isExact = points.every((point) => model.isExact?.(point));
  if (isExact && ![1, model.defaultReplicas].includes(setting('replicas', REPLICAS, 1)))
    warn(`${path}: ${model.name} runs each of these points once, so replicas is ignored`);
  const placeOf = (key: string, value?: Value): string =>
    analysisFields.get(key)?.place ??
    (key.startsWith('keep.') ? keepFields.get(key.slice('keep.'.length))?.place : undefined) ??
    design?.places.get(key) ??
    grids.placeOf(key, value) ??
    designKey?.own.get(key)?.place ??
    study?.place ??
    path;
  const inputs = [
    ...readInputs(path, model, points, placeOf, { warn, note }),
    ...(study?.inputs ?? []),
  ];
  const remarks = study?.remarks?.(grids.defaults);
  const campaign = { spec, model, points, inputs, keepsByDefault: true, remarks };
  const conflict = findConflict(campaign, study) ?? studies.findConflict(campaign);
  if (conflict) refuse({ place: placeOf(conflict.key, conflict.value) }, conflict.cause);
  return campaign;
}

/** Finds values that are each valid alone, and not together. */
function findConflict(
  { model, spec, points, inputs }: Campaign,
  study: StudySettings | undefined,
): Conflict | undefined {
  for (const key of Object.keys(spec.design?.ranges ?? {})) {
    const { when } = model.parameters[key];
    if (when && !points.some((point) => key in point))
      return { key, cause: `${key} is used only with ${when.name}: ${when.is.join(', ')}` };
  }
  const withFileHashes = contentResolver(model, inputs);
  const pointsAtExtremes = study?.extremes?.flatMap((end) =>
    points.map((point) => ({ ...end, ...point })),
  );
  for (const point of pointsAtExtremes ?? points) {
    const conflict = study?.check?.(point) ?? model.check?.(withFileHashes(point), spec.analysis);
    if (conflict) return { ...conflict, value: point[conflict.key] };
  }
  return undefined;
}

/** For a key that is unknown at the top level, says under which key it probably belongs. */
function sectionHint(
  key: string,
  catalogue: Catalogue,
  sections: readonly CampaignKey[],
): string | undefined {
  const owners = sections.filter(({ keys }) => keys.includes(key)).map(({ name }) => `"${name}"`);
  if (owners.length > 0) return `It belongs indented under ${owners.join(' or ')}.`;
  if (['stocks', 'flows', 'variables'].includes(key))
    return 'It belongs indented under "definition".';
  if (Object.hasOwn(KEEP_KEYS, key)) return 'It belongs indented under "keep".';
  if (COMMON_ANALYSIS_NAMES.includes(key)) return 'It belongs indented under "analysis".';
  const section = (['parameters', 'analysis'] as const).find((name) =>
    catalogue.some((model) => !('define' in model) && Object.hasOwn(model[name], key)),
  );
  return section && `It belongs indented under "${section}".`;
}
