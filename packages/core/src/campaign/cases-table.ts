import { CsvError, type Info, parse } from 'csv-parse/sync';
import type { Model } from '../model.js';
import { quote, suggest } from '../names.js';
import { type Field, type Mapping, refuse } from './entry.js';
import { readTextFile } from './text-file.js';

/** Room for the most points that a campaign may have, one a row. */
const LIMIT_MIB: number = 64;

/** The semicolon comes first: under a header of one column, a comma can only be a decimal one. */
const DELIMITERS: readonly string[] = [';', '\t', ',', '|'];

/** Titles and notes above the header are passed over, up to this many lines. */
const HEADER_SEARCH_LINES: number = 50;

interface Header {
  /** Counted from 1. */
  readonly line: number;
  readonly delimiter: string;
  readonly cells: readonly string[];
}

/** Reads a CSV file whose header names parameters, as one mapping a row. */
export function readCasesTable(path: string, model: Model, namedAt: string): Mapping[] {
  const names = Object.keys(model.parameters);
  const lines = readTextFile(path, LIMIT_MIB, namedAt).split('\n');
  const at = (line: number): { place: string } => ({ place: `${path}:${line}` });
  const nameOf = (cell: string): string | undefined =>
    names.find((name) => name === cell) ??
    names.find((name) => name.toLowerCase() === cell.toLowerCase());

  const header = findHeader(lines, nameOf);
  if (!header) {
    refuse(at(1), `no header row names a parameter of ${model.name}: ${names.join(', ')}`);
  }
  const columns = header.cells.map((cell) =>
    cell === ''
      ? undefined
      : (nameOf(cell) ??
        refuse(at(header.line), `unknown column ${quote(cell)}. ${suggest(cell, names)}`)),
  );
  const twice = columns.find((name, i) => name && columns.indexOf(name) < i);
  if (twice) refuse(at(header.line), `the column ${twice} is given twice`);

  const cases = rowsBelow(header, lines, path).map(({ line, cells }): Mapping => {
    const { place } = at(line);
    const stray = cells.findIndex((cell, i) => cell !== '' && !columns[i]);
    if (stray >= 0) {
      const hint = header.delimiter === ',' ? ' With decimal commas, separate columns by ";".' : '';
      refuse({ place }, `${quote(cells[stray])} in column ${stray + 1} has no header.${hint}`);
    }
    const fields = new Map<string, Field>();
    columns.forEach((name, i) => {
      if (!name) return;
      if (!cells[i]) refuse({ place }, `this row has no value for ${name}`);
      const isReal = model.parameters[name].type === 'real';
      const text = isReal ? cells[i].replace(/^([-+]?\d*),(?=\d[^,.]*$)/, '$1.') : cells[i];
      fields.set(name, { place, value: { kind: 'scalar', place, text } });
    });
    return { kind: 'mapping', place, fields };
  });
  if (cases.length === 0) refuse(at(header.line), 'there are no rows below the header');
  return cases;
}

/** The line and delimiter that give the most parameter names. A title may well contain one. */
function findHeader(
  lines: readonly string[],
  nameOf: (cell: string) => string | undefined,
): Header | undefined {
  let best: Header | undefined;
  let mostNames = 0;
  for (const [index, text] of lines.slice(0, HEADER_SEARCH_LINES).entries()) {
    for (const delimiter of DELIMITERS) {
      const cells = text.split(delimiter).map((cell) => cell.replace(/^[\s"]+|[\s"]+$/g, ''));
      const count = cells.filter(nameOf).length;
      if (count > mostNames) [best, mostNames] = [{ line: index + 1, delimiter, cells }, count];
    }
    // Data has begun: a later header would silently drop the rows above it.
    if (best && /^[\s"]*[\d.]/.test(text)) break;
  }
  return best;
}

function rowsBelow(
  { line, delimiter }: Header,
  lines: readonly string[],
  path: string,
): { line: number; cells: string[] }[] {
  try {
    const rows = parse(lines.slice(line).join('\n'), {
      delimiter,
      comment: '#',
      comment_no_infix: true,
      info: true,
      relax_column_count: true,
      relax_quotes: true,
    }) as unknown as { record: string[]; info: Info }[];
    return rows
      .map(({ record, info }) => ({
        line: line + info.lines,
        cells: record.map((cell) => cell.trim().replace(/^"(.*)"$/, '$1')),
      }))
      .filter(({ cells }) => cells.some((cell) => cell !== ''));
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    refuse({ place: `${path}:${line + Number(error.lines)}` }, 'a quotation mark is never closed');
  }
}
