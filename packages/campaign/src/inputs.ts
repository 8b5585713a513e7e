// Reads the files that parameters name, such as a network's edge list. A file is identified by the
// hash of its content, never by its path.
import { createHash } from 'node:crypto';
import { closeSync, existsSync, fstatSync, openSync, readFileSync, readSync } from 'node:fs';
import { dirname, isAbsolute, join } from 'node:path';
import {
  canonical,
  causeOf,
  DATA_KEY,
  EpisweepError,
  type FileParameter,
  type Model,
  type ParseReporter,
  refuse,
  type Values,
  type Warn,
} from '@episweep/model';
import { readLargeText } from './text-file.js';

const READ_BYTES: number = 1024 * 1024;

/** A file that a parameter names. */
export interface Input {
  /** The file's path as the campaign spells it, and as the tables show it. */
  readonly name: string;
  /** The parameters that said how to read it, if any did. */
  readonly options?: Values;
  readonly sha256: string;
  readonly bytes: number;
}

/** An input, and where to find it on this machine. */
export interface LocalInput extends Input {
  readonly path: string;
  /**
   * What the model's parser made of the file. If this is given, the hash and the size are those of
   * this content.
   */
  readonly content?: Uint8Array;
}

/** What a model is given of an input. A result folder's copy is read from the disk, and checked. */
export function contentOf({ name, path, sha256, content }: LocalInput): Uint8Array {
  if (content) return content;
  if (!existsSync(path) || hashFile(path).sha256 !== sha256)
    throw new EpisweepError(
      'failure',
      `${path}, the copy of ${name}, is missing or damaged. Run the campaign again from its file.`,
    );
  return readFileSync(path);
}

/** Resolves a path that is relative to the campaign file. */
export function besideCampaign(campaignPath: string, name: string): string {
  return isAbsolute(name) ? name : join(dirname(campaignPath), name);
}

/** `note` is told what was read, and `warn` what may not be what the user meant. */
export interface Listeners {
  readonly warn: Warn;
  readonly note?: Warn;
}

/** Finds and hashes every file that the points name, once for each way in which they read it. */
export function readInputs(
  campaignPath: string,
  model: Model,
  points: readonly Values[],
  placeOf: (parameter: string, name: string) => string,
  listeners: Listeners,
): LocalInput[] {
  const inputs = new Map<string, LocalInput>();
  for (const key of fileParameters(model)) {
    const parameter = model.parameters[key] as FileParameter;
    const optionNames = optionsOf(model, key);
    for (const point of points.filter((point) => key in point)) {
      const source = sourceIn(point, key, optionNames);
      if (inputs.has(keyOf(source))) continue;
      const path = besideCampaign(campaignPath, source.name);
      try {
        const read = readInput(path, parameter, source.options ?? {}, listeners);
        inputs.set(keyOf(source), { ...source, path, ...read });
      } catch (error) {
        if (error instanceof EpisweepError) throw error;
        refuse({ place: placeOf(key, source.name) }, `cannot read ${path}: ${causeOf(error)}`);
      }
    }
  }
  return [...inputs.values()];
}

function readInput(
  path: string,
  parameter: FileParameter,
  options: Values,
  { warn, note }: Listeners,
): Omit<LocalInput, 'name' | 'path'> {
  if (!parameter.parse) return hashFile(path);
  const placeAt = (line?: number): string => (line ? `${path}:${line}` : path);
  const reader: ParseReporter = {
    note: (message) => note?.(`${path}: ${message}`),
    warn: (message, line) => warn(`${placeAt(line)}: ${message}`),
    refuse: (cause, line) => refuse({ place: placeAt(line) }, cause),
  };
  const text = readLargeText(path, (message) => reader.note(message));
  return inputOf(parameter.parse(text, reader, options));
}

/** An input that is what a parser made of a file. */
export function inputOf(content: Uint8Array): Omit<LocalInput, 'name' | 'path'> {
  return {
    content,
    bytes: content.length,
    sha256: createHash('sha256').update(content).digest('hex'),
  };
}

/**
 * Makes a function that gives a point as its model sees it. Each file's path is replaced by the
 * hash of its content, and the options for reading the file are dropped.
 */
export function contentResolver(model: Model, inputs: readonly Input[]): (point: Values) => Values {
  const files = fileParameters(model).map((key) => ({ key, optionNames: optionsOf(model, key) }));
  if (files.length === 0) return (point) => point;
  const bySource = new Map(inputs.map((input) => [keyOf(input), input]));
  return (point) => {
    const resolved = { ...point };
    for (const { key, optionNames } of files) {
      const input = key in point && bySource.get(keyOf(sourceIn(point, key, optionNames)));
      if (input) Object.assign(resolved, { [key]: input.sha256, [`${key}_bytes`]: input.bytes });
      for (const name of optionNames) delete resolved[name];
    }
    return resolved;
  };
}

type Source = Pick<Input, 'name' | 'options'>;

function sourceIn(point: Values, key: string, optionNames: readonly string[]): Source {
  const given = optionNames.filter((name) => name in point);
  const options = Object.fromEntries(given.map((name) => [name, point[name]]));
  return { name: String(point[key]), ...(given.length > 0 && { options }) };
}

function keyOf({ name, options }: Source): string {
  return options ? `${name}\0${canonical(options)}` : name;
}

function optionsOf(model: Model, key: string): string[] {
  return Object.keys(model.parameters).filter((name) => model.parameters[name].optionOf === key);
}

/** The keys under which a point or a computation may hold the hash of an input. */
export function inputKeys(model: Model): string[] {
  return [...fileParameters(model), DATA_KEY];
}

function fileParameters(model: Model): string[] {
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
