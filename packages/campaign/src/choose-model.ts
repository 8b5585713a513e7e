// Finds the model that a campaign names: a built-in one, one made from a `definition`, or the
// user's own.
import {
  type Catalogue,
  describeEntry,
  type Entry,
  type Family,
  type Field,
  findEntry,
  type Model,
  type Plain,
  plainOf,
  quote,
  refuse,
  suggest,
} from '@episweep/model';
import { besideCampaign } from './inputs.js';
import { parseYaml } from './yaml.js';

export interface ModelSources {
  readonly catalogue: Catalogue;
  /** Loads a user's own module, which `place` names. */
  readonly loadModule?: (path: string, place: string) => Model;
}

export interface ChosenModel {
  readonly model: Model;
  /** The model's name or path, as the campaign spells it. */
  readonly name: string;
  readonly definition?: Plain;
}

/** Whether a model's name is the path of a user's module, or of a program's description. */
export function isModulePath(name: string): boolean {
  return /[\\/]|\.[cm]?[jt]s$/.test(name) || isDescriptionPath(name);
}

export function isDescriptionPath(name: string): boolean {
  return /\.(ya?ml|json)$/i.test(name);
}

export const cannotFit = (model: string): string =>
  `fit is for the model compartments, and this is ${model}`;

/** Reads `model`, `definition` and `control`. */
export function chooseModel(
  path: string,
  root: Entry,
  fields: Map<string, Field>,
  settings: readonly string[],
  { catalogue, loadModule }: ModelSources,
): ChosenModel {
  const [entry, written] = [fields.get('model')?.value, fields.get('definition')];
  if (!entry) refuse(root, `the campaign needs a model, as in "model: ${catalogue[0].name}"`);
  if (entry.kind !== 'scalar' || entry.text === '')
    refuse(entry, `model must be a name or a path, but is ${describeEntry(entry)}`);
  const name = entry.text;
  const found =
    loadModule && isModulePath(name)
      ? loadModule(besideCampaign(path, name), entry.place)
      : findEntry(catalogue, name, entry.place);
  const control = fields.get('control');
  if (!('define' in found)) {
    if (written) refuse(written, `${name} takes no definition`);
    if (control) refuse(control, `control is for models with a definition, and ${name} has none`);
    return { model: found, name };
  }

  const [starter] = Object.keys(found.presets);
  if (!written)
    refuse(entry, `${name} needs a definition: stocks and flows, or a preset such as ${starter}`);
  let definition = written.value.kind === 'scalar' ? presetOf(found, written.value) : written.value;
  // The control parameter, and what a fit observes, are kept with the definition, so that they reach
  // wherever the model is made again.
  const observe = entriesUnder('fit', 'observe', fields, settings).at(-1);
  const kept = { control, observe: observe && { place: observe.place, value: observe } };
  const fit = fields.get('fit');
  if (fit && !found.canFit) refuse(fit, cannotFit(name));
  for (const [key, field] of Object.entries(kept))
    if (field && definition.kind === 'mapping')
      definition = { ...definition, fields: new Map(definition.fields).set(key, field) };
  const model = found.define(definition, givenNames(fields, settings));
  return { model, name, definition: plainOf(definition) };
}

export function presetOf(
  { name, presets }: Family,
  { text, place }: { text: string; place: string },
): Entry {
  if (!Object.hasOwn(presets, text))
    refuse(
      { place },
      `${name} has no preset ${quote(text)}. ${suggest(text, Object.keys(presets))}`,
    );
  return parseYaml(presets[text].text, () => place);
}

/** The sets of keys that the file, and then `--set`, give as `key` under a top-level `section`. */
function entriesUnder(
  section: string,
  key: string,
  fields: Map<string, Field>,
  settings: readonly string[],
): Entry[] {
  const written = fields.get(section)?.value;
  const inFile = written?.kind === 'mapping' ? written.fields.get(key)?.value : undefined;
  const pattern = new RegExp(`^\\s*(?:${section}\\.)?${key}\\s*=(.*)$`, 's');
  const set = settings.flatMap((setting) => {
    const text = pattern.exec(setting)?.[1];
    return text ? parseYaml(text, () => `--set ${setting}`) : [];
  });
  // A bare name may also be that of a parameter, which is never given a set of keys.
  return [...(inFile ? [inFile] : []), ...set.filter(({ kind }) => kind === 'mapping')];
}

/**
 * The names of the parameters that the campaign sets. Undefined if its cases are in a CSV file,
 * whose header can be found only once the model's parameters are known.
 */
function givenNames(fields: Map<string, Field>, settings: readonly string[]): string[] | undefined {
  const cases = fields.get('cases')?.value;
  if (cases?.kind === 'scalar') return undefined;
  const grids = [
    fields.get('parameters')?.value,
    ...(cases?.kind === 'list' ? cases.items : []),
    ...entriesUnder('design', 'ranges', fields, settings),
    ...entriesUnder('fit', 'free', fields, settings),
  ];
  return [
    ...grids.flatMap((grid) => (grid?.kind === 'mapping' ? [...grid.fields.keys()] : [])),
    ...settings.map((setting) =>
      setting
        .split('=')[0]
        .trim()
        .replace(/^parameters\./, ''),
    ),
  ];
}
