// Reads the expressions that a fit compares with its data. In them, new(X) is all that has flowed into
// the stock X since the row before.
import { bind, type Definition, parseFormula, type System } from '@episweep/language';
import { describeEntry, type Entry, quote, refuse, suggest } from '@episweep/model';
import { SETTINGS } from '../solvers/settings.js';

type Formula = ReturnType<typeof parseFormula>;
type Expression = Formula['expression'];

/** A definition's expressions for the columns of the data. */
export interface Observation {
  /** The expression for each column, as written. */
  readonly texts: ReadonlyMap<string, string>;
  /** The columns whose expression has new(). */
  readonly incidences: ReadonlySet<string>;
  /**
   * The definition's system with a further stock for each X of a new(X), which sums the flows into X. Its
   * last variables are the expressions, which read that stock in place of new(X).
   */
  readonly system: System;
}

/** A campaign's `observe` is kept with its definition. This takes the two apart again. */
export function splitObserve(entry: Entry): [definition: Entry, observe: Entry | undefined] {
  if (entry.kind !== 'mapping') return [entry, undefined];
  const fields = new Map([...entry.fields].filter(([key]) => key !== 'observe'));
  return [{ ...entry, fields }, entry.fields.get('observe')?.value];
}

/** The JSON Schema of a definition, with the key `observe`. */
export function withObserve(schema: object): object {
  const { properties } = schema as { properties: object };
  const observe = { description: 'Set from the key observe of a fit', type: 'object' };
  return { ...schema, properties: { ...properties, observe } };
}

/** `given` names the parameters that the campaign sets or fits, if they are known. */
export function readObservation(
  entry: Entry,
  definition: Definition,
  given: readonly string[] | undefined,
): Observation {
  if (entry.kind !== 'mapping' || entry.fields.size === 0)
    refuse(
      entry,
      `observe must give an expression for a column of the data, as in "observe: { cases: new(I) }", but is ${entry.kind === 'mapping' ? 'empty' : describeEntry(entry)}`,
    );
  const stockNames = [...definition.stocks.keys()];
  const [stocks, variables] = [new Map(definition.stocks), new Map(definition.variables)];
  const flows = [...definition.flows];
  const [texts, incidences] = [new Map<string, string>(), new Set<string>()];

  /** Adds the stock that sums the flows into a stock. No user's name has brackets, so its name is free. */
  function sumOfInflows(name: string, formula: Formula): string {
    if (!stockNames.includes(name))
      refuse(
        formula,
        `new() takes a stock, and ${quote(name)} is none. ${suggest(name, stockNames)}`,
      );
    const inflows = definition.flows.filter(({ to }) => to === stockNames.indexOf(name));
    if (inflows.length === 0)
      refuse(formula, `no flow goes to ${name}, so new(${name}) is always 0`);
    const sum = `new(${name})`;
    if (stocks.has(sum)) return sum;
    for (const { rate } of inflows)
      flows.push({ from: -1, to: stocks.size, rate, infection: false });
    stocks.set(sum, parseFormula('0', formula.place));
    return sum;
  }

  // The order must not be that of the file, since JSON moves a key such as 65 to the front.
  for (const [column, { value }] of [...entry.fields].sort(([a], [b]) => (a < b ? -1 : 1))) {
    if (value.kind !== 'scalar' || value.text === '')
      refuse(
        value,
        `${column} needs an expression, such as I or new(I), but is ${describeEntry(value)}`,
      );
    const formula = parseFormula(value.text, value.place);
    const withSums = (expression: Expression): Expression => {
      if (expression.kind !== 'call') return expression;
      const { name, args, at } = expression;
      if (name !== 'new(') return { ...expression, args: args.map(withSums) };
      if (args.length !== 1 || args[0].kind !== 'name')
        refuse(formula, 'new() takes the name of one stock. For several, write new(A) + new(B).');
      incidences.add(column);
      return { kind: 'name', name: sumOfInflows(args[0].name, formula), at, depth: 0 };
    };
    texts.set(column, value.text);
    variables.set(`observed(${column})`, { ...formula, expression: withSums(formula.expression) });
  }
  const binding = { given, settings: Object.keys(SETTINGS) };
  return {
    texts,
    incidences,
    system: bind({ ...definition, stocks, variables, flows }, binding),
  };
}
