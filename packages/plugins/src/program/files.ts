// Finds the files on which a user's program depends, and notices when one of them changes.
import { readdirSync, statSync } from 'node:fs';
import { delimiter, dirname, join, relative, resolve } from 'node:path';
import { hashFile } from '@episweep/campaign';
import { causeOf, refuse } from '@episweep/model';
import { fillIn, isInterpreter, piecesOf } from './command.js';
import type { Description } from './description.js';
import { codeNamedIn, scriptIn } from './imports.js';
import { isExecutable, isFile } from './paths.js';

export interface ProgramFile {
  /** The same on every machine. */
  readonly name: string;
  readonly path: string;
  readonly sha256: string;
  /** What the file system said of the file when it was hashed. */
  readonly stamp: string;
}

/** A script that is installed there does not make the system's tools a part of the program. */
const SYSTEM_FOLDERS: readonly string[] = ['/bin', '/usr/bin'];

/** The absolute path of the program that a command's first word names. */
export function findExecutable(word: string, folder: string, place: string): string {
  const isPath = word.includes('/');
  const folders = isPath ? ['.'] : (process.env.PATH ?? '').split(delimiter).filter(Boolean);
  const files = folders.map((each) => resolve(folder, each, word)).filter(isFile);
  const path = files.find(isExecutable);
  if (path) return path;
  if (files.length > 0)
    refuse(
      { place },
      `${files[0]} is not executable. Use chmod +x, or put its interpreter first in the command.`,
    );
  if (isPath)
    refuse({ place }, `there is no program ${resolve(folder, word)}. Has it been compiled?`);
  const hint = isFile(join(folder, word)) ? ` For the one in this folder, write ./${word}.` : '';
  return refuse({ place }, `there is no program ${JSON.stringify(word)} on the PATH.${hint}`);
}

/**
 * The program, each argument that is a file, the code that the command and its scripts name, and the
 * description's `files`. An interpreter on the PATH is left out: machines differ in it, and an update
 * of the system should not void a campaign.
 */
export function findFiles(
  { command: [first, ...words], files }: Description,
  folder: string,
  executable: string,
  place: string,
): ProgramFile[] {
  const paths = new Map<string, string>();
  const add = (
    name: string,
    path: string = resolve(folder, name),
    isRun: boolean = false,
  ): void => {
    if ([...paths.values()].includes(path)) return;
    if (statSync(path).isDirectory()) {
      if (!relative(path, folder).startsWith('..'))
        throw new Error(`${name} holds the description itself. Name the files that matter.`);
      for (const entry of readdirSync(path).sort())
        if (!/^\.|^__pycache__$/.test(entry)) add(join(name, entry));
      return;
    }
    paths.set(name, path);
    const script = scriptIn(path, isRun);
    if (!script) return;
    // A script runs in the description's folder, and may also look in its own.
    const own = dirname(path);
    for (const used of codeNamedIn(script, folder)) add(used);
    if (own !== folder && !SYSTEM_FOLDERS.includes(own))
      for (const used of codeNamedIn(script, own))
        add(join(dirname(name), used), resolve(own, used));
  };
  try {
    if (first.includes('/') || !isInterpreter(first)) add(first, executable);
    let isRun = isInterpreter(first);
    for (const word of words) {
      const pieces = piecesOf(word);
      for (const name of pieces.length === 1 ? fileNamesIn(pieces[0]) : [])
        if (isFile(resolve(folder, name))) add(name, undefined, isRun);
      isRun = isInterpreter(word) || (isRun && word.startsWith('-'));
    }
    // Any argument may be code, as that after `sh -c` is.
    const code = words.map((word) => fillIn(word, () => '$value ')).join(' ');
    for (const name of codeNamedIn(code, folder)) add(name);
    for (const name of files) add(name);
    return Array.from(paths, ([name, path]) => ({
      name,
      path,
      stamp: stampOf(path),
      sha256: hashFile(path).sha256,
    }));
  } catch (error) {
    const { path = 'a file of the program' } = error as NodeJS.ErrnoException;
    return refuse({ place }, `cannot read ${path}: ${causeOf(error)}`);
  }
}

/** What an argument might name: itself, or what follows the `=` of `--table=a.dat`. */
export function fileNamesIn(argument: string): string[] {
  return [...new Set([argument, argument.slice(argument.indexOf('=') + 1)])];
}

/** Tells whether a program's files are still those that were hashed. */
export class FileWatch {
  private readonly stamps: string[];

  constructor(private readonly files: readonly ProgramFile[]) {
    this.stamps = files.map(({ stamp }) => stamp);
  }

  /** A file that has been written since the last look, and whether it is the same nevertheless. */
  findWritten(): { name: string; isSame: boolean } | undefined {
    let written: ReturnType<FileWatch['findWritten']>;
    for (const [i, { name, path, sha256 }] of this.files.entries()) {
      try {
        const stamp = stampOf(path);
        if (stamp === this.stamps[i]) continue;
        if (hashFile(path).sha256 !== sha256) return { name, isSame: false };
        this.stamps[i] = stamp;
        written = { name, isSame: true };
      } catch {
        return { name, isSame: false };
      }
    }
    return written;
  }
}

function stampOf(path: string): string {
  const { ino, size, mtimeNs, ctimeNs } = statSync(path, { bigint: true });
  return `${ino} ${size} ${mtimeNs} ${ctimeNs}`;
}
