// Parses the text of one expression into a tree, or refuses it with the place of the mistake.
import { describeEntry, type Entry, quote, refuse } from '@episweep/model';

/**
 * An operator is a call whose name is its symbol, such as `+`. A function's name keeps its bracket,
 * as in `exp(`. `at` is the position in the text, from 1, and `depth` is the height of the tree.
 */
export type Expression = { readonly depth: number } & (
  | { readonly kind: 'number'; readonly value: number }
  | { readonly kind: 'name'; readonly name: string; readonly at: number }
  | {
      readonly kind: 'call';
      readonly name: string;
      readonly at: number;
      readonly args: readonly Expression[];
    }
);

/** An expression, and where it was written. */
export interface Formula {
  readonly text: string;
  readonly place: string;
  readonly expression: Expression;
}

export const MAX_DEPTH: number = 200;

export const NAME: RegExp = /^\p{L}[\p{L}\p{M}\p{N}_]*$/u;

export const KEYWORDS: readonly string[] = ['and', 'or', 'not'];

const TOKEN: RegExp =
  /(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|\p{L}[\p{L}\p{M}\p{N}_]*|[<>=!]=|\*\*|&&|\|\||\S/gu;

/** Other ways to write an operator or π, as they come from papers and other languages. */
const SPELLINGS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    '−': '-',
    '×': '*',
    '·': '*',
    '**': '^',
    '≤': '<=',
    '≥': '>=',
    '≠': '!=',
    '&&': 'and',
    '||': 'or',
    π: 'pi',
  }),
);

const COMPARISONS: readonly string[] = ['<', '<=', '>', '>=', '==', '!='];

export function refuseIn(
  { text, place }: Omit<Formula, 'expression'>,
  at: number,
  cause: string,
): never {
  refuse({ place }, `in ${quote(text)}, at character ${at}: ${cause}`);
}

/** Parses a value of a campaign, which messages call `name`. */
export function formulaOf(entry: Entry, name: string): Formula {
  if (entry.kind === 'scalar' && entry.text !== '') return parseFormula(entry.text, entry.place);
  const hint =
    entry.kind === 'scalar'
      ? ''
      : '. To sweep it, write a name here, and sweep that under "parameters".';
  refuse(entry, `${name} must be a number or an expression, but is ${describeEntry(entry)}${hint}`);
}

/**
 * Parses by recursive descent. From the loosest binding to the tightest, the operators are: or,
 * and, not, comparisons, sums, products, signs, powers.
 */
export function parseFormula(text: string, place: string): Formula {
  const tokens = Array.from(text.matchAll(TOKEN), (match) => ({
    word: SPELLINGS.get(match[0]) ?? match[0],
    at: match.index + 1,
  }));
  tokens.push({ word: '', at: text.length + 1 });
  let next = 0;
  let nesting = 0;

  const fail = (at: number, cause: string): never => refuseIn({ text, place }, at, cause);
  const nextIs = (...words: string[]): boolean => words.includes(tokens[next].word);
  const refuseDepth = (at: number): never =>
    fail(at, `it is more than ${MAX_DEPTH} operations deep. Split it into variables.`);
  const call = (name: string, at: number, args: Expression[]): Expression => {
    const depth = 1 + args.reduce((most, arg) => Math.max(most, arg.depth), 0);
    return depth > MAX_DEPTH ? refuseDepth(at) : { kind: 'call', name, at, args, depth };
  };
  const nested = (read: () => Expression): Expression => {
    if (++nesting > MAX_DEPTH) refuseDepth(tokens[next].at);
    const inner = read();
    nesting--;
    return inner;
  };
  const leftAssociative = (words: string[], read: () => Expression): Expression => {
    let left = read();
    while (nextIs(...words)) {
      const { word, at } = tokens[next++];
      left = call(word, at, [left, read()]);
    }
    return left;
  };

  const disjunction = (): Expression =>
    leftAssociative(['or'], () => leftAssociative(['and'], negation));
  const negation = (): Expression =>
    nextIs('not') ? call('not', tokens[next++].at, [nested(negation)]) : comparison();
  const sum = (): Expression =>
    leftAssociative(['+', '-'], () => leftAssociative(['*', '/'], signed));

  /** `a < b < c` means `a < b and b < c`. */
  function comparison(): Expression {
    let left = sum();
    let all: Expression | undefined;
    while (nextIs(...COMPARISONS)) {
      const { word, at } = tokens[next++];
      const test = call(word, at, [left, (left = sum())]);
      all = all ? call('and', at, [all, test]) : test;
    }
    return all ?? left;
  }

  function signed(): Expression {
    if (nextIs('-', '+')) {
      const { word, at } = tokens[next++];
      return word === '-' ? call('negate', at, [nested(signed)]) : nested(signed);
    }
    const base = atom();
    return nextIs('^') ? call('^', tokens[next++].at, [base, nested(signed)]) : base;
  }

  function atom(): Expression {
    const { word, at } = tokens[next];
    if (word === '(') return bracketed(false)[0];
    if (/^\.?\d/.test(word)) {
      next++;
      if (!Number.isFinite(Number(word))) fail(at, `${quote(word)} is too large a number`);
      return { kind: 'number', value: Number(word), depth: 0 };
    }
    if (!NAME.test(word) || KEYWORDS.includes(word))
      fail(
        at,
        word ? `a number or a name should stand here, not ${quote(word)}` : 'it ends too soon',
      );
    next++;
    return nextIs('(')
      ? call(`${word}(`, at, bracketed(true))
      : { kind: 'name', name: word, at, depth: 0 };
  }

  function bracketed(isList: boolean): Expression[] {
    const open = tokens[next].at;
    const items: Expression[] = [];
    do {
      next++;
      items.push(nested(disjunction));
    } while (isList && nextIs(','));
    if (nextIs('')) {
      const hint = isList ? '. Between { }, an expression with a comma needs quotation marks.' : '';
      fail(open, `this bracket is never closed${hint}`);
    }
    if (!nextIs(')')) refuseToken();
    next++;
    return items;
  }

  /** Refuses the next token, which cannot stand where it does. */
  function refuseToken(): never {
    const { word, at } = tokens[next];
    if (word === ')') return fail(at, 'this bracket was never opened');
    if (word === ',' && /^\d,\d/.test(text.slice(at - 2)))
      return fail(at, 'this looks like a decimal comma. Write a point.');
    if (word === '=') return fail(at, 'write == to compare');
    const isOperand = NAME.test(word) || /^[\d(]/.test(word);
    return fail(
      at,
      isOperand
        ? `an operator, such as *, is missing before ${quote(word)}`
        : `${quote(word)} has no meaning here`,
    );
  }

  const expression = disjunction();
  if (!nextIs('')) refuseToken();
  return { text, place, expression };
}
