// The command of a user's program: a list of words, in which placeholders such as {p} are filled in
// for each call.
import { basename } from 'node:path';
import {
  mapValues,
  type ModelDefinition,
  refuse,
  suggest,
  type Value,
  type Values,
} from '@episweep/model';

/** The placeholders that are no parameters. */
export const OWN_PLACEHOLDERS: readonly string[] = ['seed', 'replicas', 'scratch'];

/** `{name}`, or `{{name}}`, which stands for the text `{name}`. Any other brace is plain text. */
const PLACEHOLDER: RegExp = /\{(\{\p{L}[\p{L}\p{N}_]*\})\}|\{(\p{L}[\p{L}\p{N}_]*)\}/gu;

const INTERPRETER: RegExp =
  /^(python|pypy|Rscript|R|julia|(ba|da|z|k)?sh|perl|ruby|node|java|octave|lua|[gm]?awk)[\d.]*$/;

export function isInterpreter(word: string): boolean {
  return INTERPRETER.test(basename(word));
}

export function placeholdersIn(word: string): string[] {
  return Array.from(word.matchAll(PLACEHOLDER)).flatMap(([, , name]) => name ?? []);
}

/** A word as its pieces of plain text, between which stand the names of its placeholders. */
export function piecesOf(word: string): string[] {
  const parts = word.split(PLACEHOLDER) as (string | undefined)[];
  const pieces = [parts[0] ?? ''];
  for (let i = 1; i < parts.length; i += 3) {
    const [escaped, name, after = ''] = parts.slice(i, i + 3);
    if (name) pieces.push(name, after);
    else pieces[pieces.length - 1] += `${escaped}${after}`;
  }
  return pieces;
}

/** Fills in a word's placeholders. A value is never searched for further ones. */
export function fillIn(word: string, valueOf: (name: string) => Value): string {
  return piecesOf(word)
    .map((piece, i) => (i % 2 === 0 ? piece : argumentOf(valueOf(piece))))
    .join('');
}

/** A boolean is 1 or 0, because C's `atoi` would read "true" as 0. */
export function argumentOf(value: Value): string {
  return String(typeof value === 'boolean' ? Number(value) : value);
}

/** A point with each real as text that has a decimal point. Fortran's `F10.5` reads `1` as 0.00001. */
export function withDecimalPoints(
  point: Values,
  parameters: ModelDefinition['parameters'],
): Values {
  return mapValues(point, (value, name) =>
    parameters[name]?.type === 'real' ? String(value).replace(/^-?\d+(?=e|$)/, '$&.0') : value,
  );
}

/**
 * Refuses unknown placeholders, and any by which a value could choose the code that runs. Values
 * come from result folders and from coordinators, which must not have that power.
 */
export function checkCommand(
  words: readonly { text: string; place: string }[],
  parameters: ModelDefinition['parameters'],
): void {
  const known = [...Object.keys(parameters), ...OWN_PLACEHOLDERS];
  // An interpreter takes its code from its options, or from the first word after them.
  let isCode = false;
  words.forEach((word, index) => {
    for (const name of placeholdersIn(word.text)) {
      if (!known.includes(name))
        refuse(
          word,
          `{${name}} is no parameter. ${suggest(name, known)} For the text itself, write {{${name}}}.`,
        );
      if (index === 0) refuse(word, "the program's own name cannot hold a placeholder");
      if (isCode && ['text', 'file'].includes(parameters[name]?.type))
        refuse(word, `any value of ${name} would be run as code here. Pass it after the script.`);
    }
    isCode = isInterpreter(word.text) || (isCode && word.text.startsWith('-'));
  });
}
