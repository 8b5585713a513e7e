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
  // The control parameter is kept with the definition, so that it reaches wherever the model is
  // made again.
  if (control && definition.kind === 'mapping')
    definition = { ...definition, fields: new Map(definition.fields).set('control', control) };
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

/**
 * The names of the parameters that the campaign sets. Undefined if its cases are in a CSV file,
 * whose header can be found only once the model's parameters are known.
 */
function givenNames(fields: Map<string, Field>, settings: readonly string[]): string[] | undefined {
  const cases = fields.get('cases')?.value;
  if (cases?.kind === 'scalar') return undefined;
  const design = fields.get('design')?.value;
  const grids = [
    fields.get('parameters')?.value,
    ...(cases?.kind === 'list' ? cases.items : []),
    design?.kind === 'mapping' ? design.fields.get('ranges')?.value : undefined,
    ...settings.flatMap((setting) => {
      const ranges = /^\s*(?:design\.)?ranges\s*=(.*)$/s.exec(setting)?.[1];
      return ranges ? parseYaml(ranges, () => `--set ${setting}`) : [];
    }),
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
