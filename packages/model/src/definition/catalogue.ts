// The catalogue of models that can be run, and how a model is found in it by name. A definition is
// the stocks and flows that a campaign writes under its key `definition`.
import { type Entry, entryOf, type Plain } from '../input/entry.js';
import { EpisweepError } from '../messages/errors.js';
import { quote, suggest } from '../messages/suggest.js';
import { type AnyDefinition, completeModel, type Model, type UserModule } from './model.js';

/** A ready-made definition that a campaign can name, such as `seirs`. */
export interface Preset {
  readonly summary: string;
  /** A definition in YAML, as a user would write it. */
  readonly text: string;
}

/** Models whose parameters and columns come from the campaign's `definition`. */
export interface Family extends Pick<Model, 'name' | 'version' | 'summary'> {
  /** `episweep init` prints the first preset. */
  readonly presets: Readonly<Record<string, Preset>>;
  /** The parameters that every definition has. */
  readonly settings: readonly string[];
  /** Whether its models are `fittable`, and its definitions take the key `observe`. */
  readonly canFit?: boolean;
  /** The JSON Schema of a definition. */
  readonly schema: object;
  /**
   * Makes the model of one definition. `given` names the parameters that the campaign sets, if they
   * are known yet.
   */
  define(definition: Entry, given?: readonly string[]): Model;
}

/** The models that a coordinator or a worker can run. */
export type Catalogue = readonly (Model | Family)[];

/** A catalogue of models as their authors wrote them. */
export function catalogueOf(entries: readonly (AnyDefinition | Family)[]): Catalogue {
  return entries.map((entry) => ('define' in entry ? entry : completeModel(entry)));
}

/** What a thread needs to make a model again. */
export interface ModelSource {
  readonly name: string;
  /** The campaign's stocks and flows as JSON, or empty. */
  readonly definition: string;
  /** A user's own model, as this machine read it from its disk. */
  readonly module?: UserModule;
}

/** Finds a model or a family by name. `place` is the file and line to cite if there is none. */
export function findEntry(catalogue: Catalogue, name: string, place?: string): Model | Family {
  const entry = catalogue.find((candidate) => candidate.name === name);
  if (entry) return entry;
  const names = catalogue.map((candidate) => candidate.name);
  const family = catalogue.find(
    (other) => 'presets' in other && Object.hasOwn(other.presets, name),
  );
  const hint = family
    ? `Write "model: ${family.name}" and "definition: ${name}".`
    : suggest(name, names);
  const cause = `there is no model ${quote(name)}. ${hint}`;
  throw new EpisweepError('input', place ? `${place}: ${cause}` : cause);
}

/** The model of a campaign that has been read before. */
export function findModel(
  catalogue: Catalogue,
  name: string,
  definition: Plain | undefined,
  place: string = 'definition',
): Model {
  const entry = findEntry(catalogue, name, place);
  return 'define' in entry ? entry.define(entryOf(definition ?? '', place)) : entry;
}

/** The model that a source names. A user's own model must be in the catalogue already. */
export function modelFrom(catalogue: Catalogue, { name, definition }: ModelSource): Model {
  return findModel(catalogue, name, definition ? (JSON.parse(definition) as Plain) : undefined);
}
