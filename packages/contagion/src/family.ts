// What the three contagion models have in common: how a definition becomes a model.
import { DEFINITION_SCHEMA, EPIDEMICS, hashOfSystem, parametersOf } from '@episweep/language';
import {
  type AnyDefinition,
  completeModel,
  type Family,
  type Parameter,
  type Preset,
  quote,
  refuse,
  suggest,
  type Value,
} from '@episweep/model';
import { spaceSubstrate } from '@episweep/space';
import { Rules } from './rules/rules.js';

/** The models share their engines, so a change to the numbers of any raises this for all. */
const VERSION: number = 1;

/** The presets in which nobody is born and nobody dies. */
export const CLOSED_PRESETS: Readonly<Record<string, Preset>> = Object.fromEntries(
  ['sir', 'si', 'sis', 'sirs', 'sei', 'seir', 'seirs', 'siv', 'sir-density', 'sir-vaccination'].map(
    (name) => [name, EPIDEMICS[name]],
  ),
);

export const CONTACT_PROCESS: Preset = {
  summary: 'The contact process, in which lambda is shared among the neighbours',
  text: `stocks: { S: 0, I: 1 }
flows:
  - { from: S, to: I, rate: lambda * S * I / neighbours, infection: true }
  - { from: I, to: S, rate: I }
control: lambda`,
};

/** The settings that can be a control parameter, beside the definition's own. */
const CONTROL_SETTINGS: readonly string[] = ['dilution', 'mobility', 'd'];

/** A definition that has been read, as a model is made from it. */
export interface Reading {
  readonly rules: Rules;
  /** The hash of all in the definition that decides a number. */
  readonly id: string;
  readonly parameters: Readonly<Record<string, Parameter>>;
  readonly control: string | undefined;
}

export interface Kind extends Pick<Family, 'name' | 'summary' | 'presets'> {
  readonly settings: Readonly<Record<string, Parameter>>;
  /** Values for the campaign that `episweep init` prints, beyond the defaults. */
  readonly starter: Readonly<Record<string, readonly Value[]>>;
  /** Whether the model seeks the critical point of an infection. */
  readonly takesControl: boolean;
  members(reading: Reading): Omit<AnyDefinition, 'name' | 'parameters'>;
}

export function familyOf(kind: Kind): Family {
  const { name, summary, presets, starter, takesControl } = kind;
  const about = { name, summary, version: VERSION };
  const settings = Object.keys(kind.settings);
  return {
    ...about,
    presets,
    settings,
    schema: DEFINITION_SCHEMA,
    define(entry, given) {
      const rules = new Rules(entry, given, settings, takesControl);
      const { system } = rules;
      if (takesControl && rules.entryStock === undefined)
        refuse(
          entry,
          `${name} needs to know which flow is the infection. Add "infection: true" to it.`,
        );
      const { control } = system.definition;
      const choices = [...system.parameters.keys(), ...CONTROL_SETTINGS];
      if (control && !choices.includes(control.name))
        refuse(
          control,
          `control must be a parameter of the definition, or dilution, mobility or d, but is ${quote(control.name)}. ${suggest(control.name, choices)}`,
        );
      const id = hashOfSystem(system);
      const parameters = parametersOf(system, kind.settings);
      const members = kind.members({ rules, id, parameters, control: control?.name });
      const model = completeModel(
        { ...about, starter, substrate: spaceSubstrate, ...members, parameters },
        { sha256: id },
      );
      return { ...model, takesControl };
    },
  };
}
