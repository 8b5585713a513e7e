// Finds the code beside a script that the script uses, so that an edit to it is noticed although the
// description does not list it. It goes by the script's text alone, and so may miss some.
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { dirname, extname, join } from 'node:path';
import { isExecutable, isFile } from './paths.js';

/** A larger file is data, or a compiled program. */
const LARGEST_SCRIPT_BYTES: number = 4e6;

const PYTHON_IMPORT: RegExp = /^[ \t]*(?:from[ \t]+(\w+)|import[ \t]+([\w., \t]+))/gm;

/** Julia's `include`, and R's `source`. */
const INCLUSION: RegExp = /\b(?:include|source)\(\s*["']([^"']+)["']/g;

/** What a script uses, relative to its folder. */
export function importsOf(path: string): string[] {
  if (statSync(path).size > LARGEST_SCRIPT_BYTES) return [];
  const [text, folder] = [readFileSync(path, 'utf8'), dirname(path)];
  const isIn = (extension: string, interpreter: string): boolean =>
    extname(path).toLowerCase() === extension ||
    new RegExp(`^#!.*\\b${interpreter}`).test(text.slice(0, 200));
  if (isIn('.py', 'python'))
    return Array.from(text.matchAll(PYTHON_IMPORT), ([, name, names]) => (name ?? names).split(','))
      .flat()
      .flatMap((module) => pythonModules(module, folder));
  if (isIn('.jl', 'julia') || isIn('.r', 'Rscript'))
    return Array.from(text.matchAll(INCLUSION), ([, name]) => name).filter((name) =>
      isFile(join(folder, name)),
    );
  return isIn('.sh', '(ba|da|z|k)?sh\\b') ? programsNamedIn(text, folder) : [];
}

/** The scripts in `folder` that belong to the module or package with which `text` starts. */
export function pythonModules(text: string, folder: string): string[] {
  const [name] = /\w+/.exec(text) ?? [];
  if (!name) return [];
  if (isFile(join(folder, `${name}.py`))) return [`${name}.py`];
  if (!statSync(join(folder, name), { throwIfNoEntry: false })?.isDirectory()) return [];
  return readdirSync(join(folder, name), { recursive: true, encoding: 'utf8' })
    .filter((entry) => entry.endsWith('.py'))
    .sort()
    .map((entry) => join(name, entry));
}

/**
 * The programs and scripts in `folder` that some shell code names, as in `./walk` or `"$here/walk"`.
 * Other files are left out, since the code may write them.
 */
export function programsNamedIn(code: string, folder: string): string[] {
  const words = code.replace(/^\s*#.*|\$\w+/gm, ' ').match(/[\p{L}\p{N}_.][\p{L}\p{N}_./+-]*/gu);
  return [...new Set(words)].filter(
    (name) =>
      isFile(join(folder, name)) &&
      (/\.(py|jl|r|sh)$/i.test(name) || isExecutable(join(folder, name))),
  );
}
