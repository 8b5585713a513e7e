import { basename, dirname, extname, resolve } from 'node:path';
import { parseYaml, readTextFile } from '@episweep/campaign';
import { type Model, refuse, sha256 } from '@episweep/model';
import { findNameFlaw } from '../check-definition.js';
import { isInterpreter } from './command.js';
import { readDescription } from './description.js';
import { findExecutable, findFiles } from './files.js';
import { programModel } from './model.js';
import { type Program, ProgramCalls } from './program.js';

const LIMIT_MIB: number = 1;

/**
 * Loads a program's description from this machine's disk, and hashes the program. Nothing is run.
 * `place` says where the user named the description.
 */
export function loadProgram(path: string, place: string): Model {
  if (process.platform === 'win32')
    refuse({ place }, 'a program needs Linux or macOS. On Windows, use WSL.');
  const root = parseYaml(
    readTextFile(path, LIMIT_MIB, place),
    (line, column) => `${path}:${line}:${column}`,
  );
  const description = readDescription(root, basename(path, extname(path)));
  const placeOf = (key: string): string =>
    (root.kind === 'mapping' && root.fields.get(key)?.place) || path;
  const folder = dirname(resolve(path));
  const [first, ...words] = description.command;
  const executable = findExecutable(first, folder, placeOf('command'));
  const hashed = findFiles(description, folder, executable, path);
  const hasInlineCode = words.some((word) => /^-[a-z]*[ceE]$/.test(word));
  if (hashed.length === 0 && isInterpreter(first) && !hasInlineCode)
    refuse(
      { place: placeOf('command') },
      `no argument of ${first} is a file in ${folder}. If the script is elsewhere, list it under files, so that a change to it is noticed.`,
    );

  const program: Program = { ...description, path: resolve(path), executable, hashed };
  const source = [description, hashed.map((file) => [file.name, file.sha256])];
  const module = {
    path: program.path,
    code: JSON.stringify(program),
    sha256: sha256(JSON.stringify(source)),
    isProgram: true,
    hashedFiles: hashed.map(({ name }) => name),
  };
  const model = programModel(module, new ProgramCalls(program));
  const flaw = findNameFlaw(model);
  if (flaw) refuse({ place: path }, flaw);
  return model;
}
