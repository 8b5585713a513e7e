// Runs a user's bundled module, and makes its errors point to the right line of the user's file.
import { createRequire, SourceMap, type SourceMapPayload } from 'node:module';
import { dirname, join, relative, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { compileFunction } from 'node:vm';
import {
  completeModel,
  defineModel,
  EpisweepError,
  mapValues,
  messageOf,
  type Model,
  type ModelDefinition,
  ModelMistake,
  type UserModule,
} from '@episweep/model';
import { defineNetworkModel } from './network.js';
import { strictDefinition } from './strict-definition.js';

/**
 * The name of the bundled code in stack traces. The source map turns a place in it into a place in
 * the user's file.
 */
const SCRIPT: string = 'episweep-plugin';

/** Stands in for the hash of a module whose blocks go by its name and version. */
const BY_VERSION: string = 'by version';

/**
 * Runs a bundled module, and returns its default export. The module's imports of `episweep` get
 * this very installation.
 */
export function runModule(module: UserModule): unknown {
  const require = (name: string): unknown =>
    name === 'episweep' ? { defineModel, defineNetworkModel } : createRequire(module.path)(name);
  const scope: { exports: { default?: unknown } } = { exports: {} };
  return withErrorPlace(module, () => {
    const run = compileFunction(
      module.code,
      ['module', 'exports', 'require', '__dirname', '__url'],
      {
        filename: SCRIPT,
      },
    );
    Reflect.apply(run, undefined, [
      scope,
      scope.exports,
      require,
      dirname(module.path),
      pathToFileURL(module.path).href,
    ]);
    return scope.exports.default ?? scope.exports;
  });
}

/** A model whose errors name their place in the user's file. */
export function modelOf(module: UserModule, definition: unknown = runModule(module)): Model {
  // A module that declares a version answers for its numbers itself, as a built-in model does.
  const hasVersion = (definition as ModelDefinition).version !== undefined;
  const origin = { module, sha256: module.sha256, blocksHash: hasVersion ? BY_VERSION : undefined };
  const model = completeModel(strictDefinition(definition as ModelDefinition, module.code), origin);
  const { substrate, computations } = model;
  return {
    ...membersWithErrorPlace(module, model),
    substrate: substrate && membersWithErrorPlace(module, substrate),
    computations:
      computations && mapValues(computations, (own) => membersWithErrorPlace(module, own)),
  };
}

function membersWithErrorPlace<T extends object>(module: UserModule, owner: T): T {
  return mapValues(owner as Record<string, unknown>, (member) =>
    typeof member === 'function'
      ? (...args: unknown[]): unknown =>
          withErrorPlace(module, () => Reflect.apply(member, owner, args) as unknown)
      : member,
  ) as T;
}

function withErrorPlace<T>(module: UserModule, task: () => T): T {
  try {
    return task();
  } catch (error) {
    const isReadOnly = /read only property/.test(messageOf(error));
    const hint = isReadOnly
      ? '. Parameters cannot be changed, and a tally holds arrays: write tally.x[0].'
      : '';
    const message = `${placeOf(module, error)}: ${messageOf(error)}${hint}`;
    // A `ModelMistake` stops the campaign. Any other error may belong to one point alone, so the
    // other points are allowed to finish.
    throw isReadOnly || error instanceof ModelMistake || error instanceof ReferenceError
      ? new ModelMistake(message, { cause: error })
      : new EpisweepError('input', message, { cause: error });
  }
}

/** The line of the user's file in which an error arose, or else the file. */
export function placeOf({ path, code }: UserModule, error: unknown): string {
  const frame = new RegExp(`${SCRIPT}:(\\d+):(\\d+)`).exec(
    (error as Error | undefined)?.stack ?? '',
  );
  const displayPath = (file: string): string =>
    relative('.', file).startsWith('..') ? resolve(file) : relative('.', file);
  if (!frame) return displayPath(path);
  const payload = JSON.parse(
    Buffer.from(code.slice(code.lastIndexOf('base64,') + 'base64,'.length), 'base64').toString(),
  ) as SourceMapPayload;
  const entry = new SourceMap(payload).findEntry(Number(frame[1]) - 1, Number(frame[2]) - 1);
  return 'originalSource' in entry
    ? `${displayPath(join(dirname(path), entry.originalSource))}:${entry.originalLine + 1}`
    : displayPath(path);
}
