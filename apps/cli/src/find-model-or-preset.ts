import { isModulePath, presetOf } from '@episweep/campaign';
import { catalogue } from '@episweep/library/catalogue';
import { loadUserModel } from '@episweep/library/user-models';
import { findEntry, type Model, type Preset } from '@episweep/model';

export interface ModelOrPreset {
  readonly model: Model;
  readonly preset?: Preset & { readonly name: string; readonly defaults: readonly string[] };
}

/** What a name on the command line means: a model, a preset, or the path of a user's model. */
export function findModelOrPreset(name: string): ModelOrPreset {
  if (isModulePath(name)) return { model: loadUserModel(name, 'the model') };
  const entry =
    catalogue.find((other) => 'presets' in other && Object.hasOwn(other.presets, name)) ??
    findEntry(catalogue, name);
  if (!('presets' in entry)) return { model: entry };
  const preset = entry.name === name ? Object.keys(entry.presets)[0] : name;
  const definition = presetOf(entry, { text: preset, place: preset });
  const defaults =
    definition.kind === 'mapping' ? definition.fields.get('defaults')?.value : undefined;
  return {
    model: entry.define(definition),
    preset: {
      ...entry.presets[preset],
      name: preset,
      defaults: defaults?.kind === 'mapping' ? [...defaults.fields.keys()] : [],
    },
  };
}
