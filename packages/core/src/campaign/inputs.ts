import { createHash } from 'node:crypto';
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { dirname, isAbsolute, join } from 'node:path';
import { causeOf } from '../errors.js';
import type { Model, Values } from '../model.js';
import { refuse } from './entry.js';

const READ_BYTES: number = 1024 * 1024;

/** A file that a parameter names. */
export interface Input {
  /** As the campaign spells it, and as the tables show it. */
  readonly name: string;
  readonly sha256: string;
  readonly bytes: number;
}

/** An input, and where to find it on this machine. */
export interface LocalInput extends Input {
  readonly path: string;
}

export function besideCampaign(campaignPath: string, name: string): string {
  return isAbsolute(name) ? name : join(dirname(campaignPath), name);
}

/** Finds and hashes every file that the points name. */
export function readInputs(
  campaignPath: string,
  model: Model,
  points: readonly Values[],
  placeOf: (parameter: string, name: string) => string,
): LocalInput[] {
  const inputs = new Map<string, LocalInput>();
  for (const parameter of fileParameters(model)) {
    for (const name of new Set(points.map((point) => String(point[parameter])))) {
      const path = besideCampaign(campaignPath, name);
      try {
        inputs.set(name, inputs.get(name) ?? { name, path, ...hashFile(path) });
      } catch (error) {
        refuse({ place: placeOf(parameter, name) }, `cannot read ${path}: ${causeOf(error)}`);
      }
    }
  }
  return [...inputs.values()];
}

/** Gives a point as its model sees it: a file stands for its content, wherever it lies. */
export function contentResolver(model: Model, inputs: readonly Input[]): (point: Values) => Values {
  const parameters = fileParameters(model);
  if (parameters.length === 0) return (point) => point;
  const hashes = new Map(inputs.map(({ name, sha256 }) => [name, sha256]));
  return (point) => ({
    ...point,
    ...Object.fromEntries(parameters.map((name) => [name, hashes.get(String(point[name])) ?? ''])),
  });
}

export function fileParameters(model: Model): string[] {
  return Object.keys(model.parameters).filter((name) => model.parameters[name].type === 'file');
}

export function hashFile(path: string): { sha256: string; bytes: number } {
  const file = openSync(path, 'r');
  try {
    if (!fstatSync(file).isFile()) throw new Error('it is not a regular file');
    const hash = createHash('sha256');
    const buffer = Buffer.allocUnsafe(READ_BYTES);
    let bytes = 0;
    for (let got; (got = readSync(file, buffer)) > 0; bytes += got)
      hash.update(buffer.subarray(0, got));
    return { sha256: hash.digest('hex'), bytes };
  } finally {
    closeSync(file);
  }
}
