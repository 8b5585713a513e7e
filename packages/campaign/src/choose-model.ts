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

export function isModulePath(name: string): boolean {
  return /[\\/]|\.[cm]?[jt]s$/.test(name);
}

/** Reads `model` and `definition`. */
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
  if (!('define' in found))
    return written ? refuse(written, `${name} takes no definition`) : { model: found, name };

  const [starter] = Object.keys(found.presets);
  if (!written)
    refuse(entry, `${name} needs a definition: stocks and flows, or a preset such as ${starter}`);
  const definition =
    written.value.kind === 'scalar' ? presetOf(found, written.value) : written.value;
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
  return [
    ...[fields.get('parameters')?.value, ...(cases?.kind === 'list' ? cases.items : [])].flatMap(
      (grid) => (grid?.kind === 'mapping' ? [...grid.fields.keys()] : []),
    ),
    ...settings.map((setting) =>
      setting
        .split('=')[0]
        .trim()
        .replace(/^parameters\./, ''),
    ),
  ];
}
