// How a kind of study adds its key, such as `search`, to the campaign file.
import { type Field, fieldsOf, type Model, refuse, type Values, type Warn } from '@episweep/model';
import type { CampaignSpec } from './campaign.js';
import type { TimeSeries, TimeSeriesRequest } from './data/time-series.js';
import type { LocalInput } from './inputs.js';
import type { Remarks } from './outline.js';

/** A top-level key of the campaign file that has keys of its own. */
export interface CampaignKey {
  readonly name: string;
  /** The keys under this key. `--set` can change them too. */
  readonly keys: readonly string[];
  /**
   * The key's JSON Schema. `schemaFor` gives what one model adds to it, or false for a model that
   * cannot take the key.
   */
  readonly schema: object;
  schemaFor(model: Model): object | false;
}

export interface StudyKey extends CampaignKey {
  /** `where` is the place to name for a key that is missing. */
  read(fields: Map<string, Field>, where: Field, model: Model, source: StudySource): StudySettings;
}

/** What a study needs to read files of its own, and to tell the user of them. */
export interface StudySource {
  readonly warn: Warn;
  /** The path of the campaign file. */
  readonly path: string;
  /** It is passed in, so that the page with sliders, which has the studies, does not get the readers of files. */
  readTimeSeries(request: TimeSeriesRequest, note: Warn): TimeSeries;
}

export interface StudySettings {
  /** What the campaign holds under the key, with its defaults filled in. */
  readonly spec: object;
  /** The place to name for a conflict in the values that the study sets. */
  readonly place: string;
  /** The parameters that the study sets, each with what to tell a user who gives it too. */
  readonly sets: Readonly<
    Record<string, { readonly error: string } | { readonly warning: string }>
  >;
  /**
   * The extreme values of those parameters. The model's `check` is called at each, for every
   * combination of the other parameters.
   */
  readonly extremes?: readonly Values[];
  /** Defaults of parameters, in place of the model's own. */
  readonly defaults?: Values;
  /** The files that the study has read. */
  readonly inputs?: readonly LocalInput[];
  /** What `replicas` is if the campaign leaves it out, in place of the model's default. */
  readonly defaultReplicas?: number;
  /** The study's own objection to one of those points, with the key to blame. */
  check?(point: Values): { key: string; cause: string } | undefined;
  /** `defaults` are the parameters that the campaign leaves at their defaults, at some point or all. */
  remarks?(defaults: Values): Remarks;
  /**
   * The most combinations of the other parameters that the study takes, and what a message calls
   * them.
   */
  readonly limit: { readonly most: number; readonly noun: string };
}

/** Reads the key of the one study that the file or `--set` asks for, if there is one. */
export function readStudy(
  studyKeys: readonly StudyKey[],
  fields: Map<string, Field>,
  overrides: Readonly<Record<string, Map<string, Field>>>,
  model: Model,
  source: StudySource,
): (StudySettings & { readonly name: string }) | undefined {
  const [first, second] = studyKeys.flatMap((key) => findKey(key, fields, overrides) ?? []);
  if (!first) return undefined;
  const { key, where, own } = first;
  if (second)
    refuse(second.where, `a campaign cannot have both ${key.name} and ${second.key.name}`);
  return { ...key.read(own, where, model, source), name: key.name };
}

/** A key's place, and the fields under it with those of `--set`. Undefined if neither gives the key. */
export function findKey<Key extends CampaignKey>(
  key: Key,
  fields: Map<string, Field>,
  overrides: Readonly<Record<string, Map<string, Field>>>,
): { key: Key; where: Field; own: Map<string, Field> } | undefined {
  const where = fields.get(key.name) ?? [...overrides[key.name].values()].at(0);
  const written = fieldsOf(fields.get(key.name)?.value, key.name, key.keys);
  return where && { key, where, own: new Map([...written, ...overrides[key.name]]) };
}

/** What a campaign holds under a study's key, as that key's `read` gave it. */
export function studySpec(spec: CampaignSpec, { name }: Pick<StudyKey, 'name'>): unknown {
  return Reflect.get(spec, name);
}
