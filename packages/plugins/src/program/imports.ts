// Finds the code that a script or a command uses, so that an edit to it is noticed although the
// description does not list it. It goes by the text alone, in any language, and so may miss some.
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { extname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { isInterpreter } from './command.js';
import { isExecutable, isFile, isFolder } from './paths.js';

/** A larger file is data, or a compiled program. */
const LARGEST_SCRIPT_BYTES: number = 4e6;

const SCRIPT: RegExp = /\.(py|jl|r|(ba|z|k)?sh|p[lm]|rb|[cm]?[jt]s|lua|awk|m|java)$/i;

/** Libraries, and the sources that a script may compile. */
const OTHER_CODE: RegExp = /\.(so|dylib|jar|c|cc|cpp|f|f90)$/i;

const WORD: RegExp = /[\p{L}\p{N}_./][\p{L}\p{N}_./+-]*/gu;
const QUOTED: RegExp = /"([^"\n]+)"|'([^'\n]+)'/g;

/** Python's `from a`, `import a, b` and `-m a`. */
const MODULES: RegExp = /\bfrom[ \t]+\.*(\w+)|\bimport[ \t]+([\w., \t]+)|-m\b[\s"',]+(\w+)/g;

/** Julia's `include`, and the `source` of R and of shells, which take a file of any name. */
const INCLUSION: RegExp = /(?:\b(?:include|source)[( ]|^[ \t]*\. )\s*["']?([^\s"');]+)/gm;

/** The usual ways to write a file or a folder: a redirection, a compiler's `-o`, and `open`. */
const WRITES: readonly RegExp[] = [
  /(?:(?<![-=])>|\b(?:tee|mkdir)(?: +-\w+)* )[ \t]*["']?([^\s"'<>;&|)]+)/g,
  /(?:^|;|&&|c )[ \t]*(?:g?cc|[cg]\+\+|clang\S*|gfortran|if(?:ort|x)) (?:[^\n;&|]* )?-o +["']?([^\s"';&|]+)/gm,
  /["']-o["'],\s*["']([^"']+)/g,
  /open\(\s*["']([^"']+)["'],\s*(?:mode\s*=\s*)?["'][wax]/g,
];

const COPY: RegExp = /\b(?:cp|mv|ln) [^\n;&|]* ["']?([^\s"';&|]+)["']?[ \t]*(?:$|[;&|])/gm;

/** The text of a file, if it is a script. `isRun` says that an interpreter is given the file. */
export function scriptIn(path: string, isRun: boolean): string | undefined {
  if (statSync(path).size > LARGEST_SCRIPT_BYTES) return undefined;
  const text = readFileSync(path, 'utf8');
  const isScript = isRun || SCRIPT.test(path) || text.startsWith('#!') || isProgram(path);
  return isScript && !text.includes('\0') ? text : undefined;
}

/**
 * The programs, scripts and Python modules that some code names, relative to `folder`. They may lie
 * there, or in a folder that the code names too, as in `cd bin && ./walk`. Data are left out, since
 * the code may write them, and so is all that it is seen to write.
 */
export function codeNamedIn(text: string, folder: string): string[] {
  const uncommented = text.replace(/^\s*#.*/gm, ' ');
  const code = uncommented.replace(/\$\w+/g, ' ');
  const found = (pattern: RegExp): string[] => matchesIn(code, pattern);
  // A path may follow a variable, as in "$here/walk", or be the full path of a file in the folder.
  const local = (name: string): string =>
    isAbsolute(name) && name.startsWith(folder + sep) ? relative(folder, name) : join('.', name);
  const names = [...new Set([...found(WORD), ...found(QUOTED)].map(local))];
  const written = new Set(namesWrittenBy(uncommented).map((name) => resolve(folder, name)));
  const isRead = (name: string): boolean => !written.has(resolve(folder, name));
  const modules = [...new Set(found(MODULES).flatMap((list) => list.split(',')))];
  const included = found(INCLUSION).map(local);

  const places = ['.', ...names.filter((name) => isFolder(join(folder, name)) && isRead(name))];
  return places
    .flatMap((place) =>
      [
        ...names.filter((name) => isCode(join(folder, place, name))),
        ...included.filter((name) => isFile(join(folder, place, name))),
        ...modules.flatMap((module) => pythonModules(module, join(folder, place))),
      ].map((name) => join(place, name)),
    )
    .filter(isRead);
}

/** In doubt a name is left out: to hash a written file ends in an error, and to miss a program does not. */
function namesWrittenBy(text: string): string[] {
  const code = text.replace(/"""[^]*?"""/g, ' ');
  // After `cd`, a copy may well have the name of its original.
  const patterns = /\bcd\b/.test(code) ? WRITES : [...WRITES, COPY];
  return patterns.flatMap((pattern) => matchesIn(code, pattern));
}

/** Of each match, the group that matched, or else the whole. */
function matchesIn(code: string, pattern: RegExp): string[] {
  return Array.from(code.matchAll(pattern), (match) => match.slice(1).find(Boolean) ?? match[0]);
}

function isCode(path: string): boolean {
  const isNamedSo = SCRIPT.test(path) || OTHER_CODE.test(path);
  return isFile(path) && !isInterpreter(path) && (isNamedSo || isProgram(path));
}

/** Some file systems call every file executable, so the endings of data are left out. */
function isProgram(path: string): boolean {
  return isExecutable(path) && !/^\.(txt|log|dat|[ct]sv|json|ya?ml|arrow)$/i.test(extname(path));
}

/** The scripts in `folder` that belong to the module or package with which `text` starts. */
function pythonModules(text: string, folder: string): string[] {
  const [name] = /\w+/.exec(text) ?? [];
  if (!name) return [];
  if (isFile(join(folder, `${name}.py`))) return [`${name}.py`];
  if (!isFolder(join(folder, name))) return [];
  return readdirSync(join(folder, name), { recursive: true, encoding: 'utf8' })
    .filter((entry) => entry.endsWith('.py'))
    .sort()
    .map((entry) => join(name, entry));
}
