// Loads a user's own model, to stand beside the built-in ones.
import { isDescriptionPath } from '@episweep/campaign';
import { type Catalogue, type Model, refuse } from '@episweep/model';
import { loadPlugin, loadProgram } from '@episweep/plugins';
import { catalogue } from './catalogue.js';

/**
 * The built-in models, plus the user's own model at `path`, if given. The path must come from the
 * user and never from a result folder, because people share folders and loading a model runs its
 * code.
 */
export function catalogueWith(path: string | undefined): Catalogue {
  return path === undefined ? catalogue : [...catalogue, loadUserModel(path, '--model')];
}

/** Loads a user's module or program. `place` says where the user gave the path, for error messages. */
export function loadUserModel(path: string, place: string): Model {
  const model = (isDescriptionPath(path) ? loadProgram : loadPlugin)(path, place);
  if (catalogue.some(({ name }) => name === model.name))
    refuse(
      { place: path },
      `${model.name} is the name of a built-in model. Give yours another, under the key name.`,
    );
  return model;
}
