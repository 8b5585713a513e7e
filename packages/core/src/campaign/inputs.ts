import { createHash } from 'node:crypto';
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { dirname, isAbsolute, join } from 'node:path';
import { causeOf, EpisweepError } from '../errors.js';
import type { FileParameter, Model, Values } from '../model.js';
import { refuse } from './entry.js';
import { readLargeText } from './text-file.js';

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
  /** What the model's parser made of the file, which then stands for it. */
  readonly content?: Uint8Array;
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
  note: (message: string) => void = () => undefined,
): LocalInput[] {
  const inputs = new Map<string, LocalInput>();
  for (const key of fileParameters(model)) {
    const parameter = model.parameters[key] as FileParameter;
    for (const name of new Set(
      points.flatMap((point) => (key in point ? [String(point[key])] : [])),
    )) {
      const path = besideCampaign(campaignPath, name);
      try {
        inputs.set(name, inputs.get(name) ?? { name, path, ...readInput(path, parameter, note) });
      } catch (error) {
        if (error instanceof EpisweepError) throw error;
        refuse({ place: placeOf(key, name) }, `cannot read ${path}: ${causeOf(error)}`);
      }
    }
  }
  return [...inputs.values()];
}

function readInput(
  path: string,
  parameter: FileParameter,
  note: (message: string) => void,
): Omit<LocalInput, 'name' | 'path'> {
  if (!parameter.parse) return hashFile(path);
  const say = (message: string): void => note(`${path}: ${message}`);
  const content = parameter.parse(readLargeText(path, say), {
    note: say,
    refuse: (cause, line) => refuse({ place: line ? `${path}:${line}` : path }, cause),
  });
  return {
    content,
    bytes: content.length,
    sha256: createHash('sha256').update(content).digest('hex'),
  };
}

/** Gives a point as its model sees it: a file stands for its content, wherever it lies. */
export function contentResolver(model: Model, inputs: readonly Input[]): (point: Values) => Values {
  const parameters = fileParameters(model);
  if (parameters.length === 0) return (point) => point;
  const byName = new Map(inputs.map((input) => [input.name, input]));
  return (point) => {
    const resolved = { ...point };
    for (const key of parameters) {
      const input = key in point && byName.get(String(point[key]));
      if (input) Object.assign(resolved, { [key]: input.sha256, [`${key}_bytes`]: input.bytes });
    }
    return resolved;
  };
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
