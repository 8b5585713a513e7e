// Reads `cases` from a CSV file, as any spreadsheet saves one: with titles above the header,
// columns of remarks, or decimal commas.
import {
  type Field,
  type Mapping,
  type Model,
  nearMiss,
  quote,
  refuse,
  type Warn,
} from '@episweep/model';
import { CsvError, type Info, parse } from 'csv-parse/sync';
import { readTextFile } from './text-file.js';

/** Room for the most points that a campaign may have, one a row. */
const LIMIT_MIB: number = 64;

/** The semicolon comes first: under a header of one column, a comma can only be a decimal one. */
const DELIMITERS: readonly string[] = [';', '\t', ',', '|'];

/** Titles and notes above the header are passed over, up to this many lines. */
const HEADER_SEARCH_LINES: number = 50;

/** A number such as 1,000 or 1.000, whose mark may be a decimal one or may separate thousands. */
const THOUSANDS: RegExp = /^[-+]?[1-9]\d{0,2}[.,]\d{3}$/;

/** A line that starts with # is a comment, unless that is a spreadsheet's error, such as #DIV/0!. */
const COMMENT: RegExp = /^#(?![\p{Lu}/0]+[!?]|N\/?[ADV]\b)/u;

/** Usual names for a column of remarks. "notes" is no misspelling of "nodes". */
const REMARKS: RegExp = /^(note|comment|remark|description|label|name|source|ref(erence)?)s?$/i;

interface Header {
  /** Counted from 1. */
  readonly line: number;
  readonly delimiter: string;
  readonly items: readonly string[];
}

/** Reads a CSV file whose header names parameters, as one mapping a row. */
export function readCasesTable(path: string, model: Model, namedAt: string, warn: Warn): Mapping[] {
  const names = Object.keys(model.parameters);
  const lines = readTextFile(path, LIMIT_MIB, namedAt).split('\n');
  const at = (line: number): { place: string } => ({ place: `${path}:${line}` });
  const nameOf = (item: string): string | undefined =>
    names.find((name) => name === item) ??
    names.find((name) => name.toLowerCase() === item.toLowerCase());

  const header = findHeader(lines, nameOf);
  if (!header) {
    refuse(at(1), `no header row names a parameter of ${model.name}: ${names.join(', ')}`);
  }
  const columns = header.items.map(nameOf);
  for (const remark of header.items.filter((item, i) => item !== '' && !columns[i]))
    skipRemarks(remark, model, at(header.line), warn);
  const repeatedColumn = columns.find((name, i) => name && columns.indexOf(name) < i);
  if (repeatedColumn) refuse(at(header.line), `the column ${repeatedColumn} is given twice`);

  // A remark in the first column may start as a comment does.
  const ambiguousLineIndex = lines.findIndex(
    (text, i) =>
      i >= header.line &&
      !columns[0] &&
      COMMENT.test(text) &&
      itemsIn(text, header.delimiter).length === columns.length,
  );
  if (ambiguousLineIndex >= 0)
    refuse(
      at(ambiguousLineIndex + 1),
      'this line may be a comment, or a case whose remark starts with #. Remove the line, or put the remark in double quotes.',
    );

  const rows = rowsBelow(header, lines, path);
  const isReal = (i: number): boolean => model.parameters[columns[i] ?? '']?.type === 'real';
  const withDecimalPoint = decimalReader(
    rows.flatMap(({ items }) => items.filter((_, i) => isReal(i))),
    header,
  );
  const cases = rows.map(({ line, items }): Mapping => {
    const { place } = at(line);
    const headerlessColumn = items.findIndex((item, i) => item !== '' && !header.items[i]);
    if (headerlessColumn >= 0) {
      const hint = header.delimiter === ',' ? ' With decimal commas, separate columns by ";".' : '';
      refuse(
        { place },
        `${quote(items[headerlessColumn])} in column ${headerlessColumn + 1} has no header.${hint}`,
      );
    }
    const fields = new Map<string, Field>();
    columns.forEach((name, i) => {
      if (!name) return;
      // Of several files, only some may need to be told how they are read.
      if (!items[i] && model.parameters[name].optionOf) return;
      if (!items[i]) refuse({ place }, `this row has no value for ${name}`);
      const text = isReal(i) ? withDecimalPoint(items[i], place) : items[i];
      fields.set(name, { place, value: { kind: 'scalar', place, text } });
    });
    return { kind: 'mapping', place, fields };
  });
  if (cases.length === 0) refuse(at(header.line), 'there are no rows below the header');
  return cases;
}

/**
 * Warns that a column which names no parameter is skipped as remarks. Refuses it if it seems meant
 * to set something.
 */
function skipRemarks(column: string, model: Model, where: { place: string }, warn: Warn): void {
  const names = Object.keys(model.parameters);
  const meant = REMARKS.test(column) ? undefined : nearMiss(column, names);
  if (meant)
    refuse(
      where,
      `unknown column ${quote(column)}. Did you mean "${meant}"? If it holds remarks, call it "remarks".`,
    );
  if (['seed', 'replicas', ...Object.keys(model.analysis)].includes(column.toLowerCase()))
    refuse(where, `${column} is the same for all cases, so it belongs in the campaign file`);
  warn(
    `${where.place}: the column ${quote(column)} is no parameter of ${model.name}, so it is passed over`,
  );
}

/**
 * Makes a function that rewrites a number with a decimal point. 1,000 and 1.000 each mean a
 * thousand in some countries, so the table's other numbers must show which mark is decimal.
 */
function decimalReader(
  numbers: readonly string[],
  header: Header,
): (item: string, place: string) => string {
  const showsDecimalMark = (mark: string): boolean =>
    numbers.some((item) => item.includes(mark) && !THOUSANDS.test(item));
  const usesCommas =
    showsDecimalMark(',') ||
    (header.delimiter === ';' &&
      header.items.length > 1 &&
      !showsDecimalMark('.') &&
      numbers.some((item) => item.includes(',')));
  return (item, place) => {
    if (THOUSANDS.test(item) && item.includes(',') !== usesCommas)
      refuse(
        { place },
        `${item} may have a separator of thousands. Write ${item.replace(/[.,]/, '')}, or mark all decimals in the table alike.`,
      );
    return item.replace(/^([-+]?\d*),(?=\d[^,.]*$)/, '$1.');
  };
}

/**
 * Finds the line and the delimiter that give the most parameter names. The first line with a name
 * would not do, since a title may contain one.
 */
function findHeader(
  lines: readonly string[],
  nameOf: (item: string) => string | undefined,
): Header | undefined {
  let best: Header | undefined;
  let mostNames = 0;
  for (const [index, text] of lines.slice(0, HEADER_SEARCH_LINES).entries()) {
    for (const delimiter of DELIMITERS) {
      const items = itemsIn(text, delimiter);
      const count = items.filter(nameOf).length;
      if (count > mostNames) [best, mostNames] = [{ line: index + 1, delimiter, items }, count];
    }
    // Data has begun: a later header would silently drop the rows above it.
    if (best && /^[\s"]*[\d.]/.test(text)) break;
  }
  return best;
}

/** The items of one line. An item in quotation marks may hold the delimiter. */
function itemsIn(text: string, delimiter: string): string[] {
  const item = new RegExp(
    `[${delimiter}]( *"(?:[^"]|"")*" *(?=[${delimiter}]|$)|[^${delimiter}]*)`,
    'g',
  );
  return Array.from(`${delimiter}${text}`.matchAll(item), ([, found]) =>
    found.replace(/^[\s"]+|[\s"]+$/g, ''),
  );
}

function rowsBelow(
  { line, delimiter }: Header,
  lines: readonly string[],
  path: string,
): { line: number; items: string[] }[] {
  try {
    const rows = parse(
      lines
        .slice(line)
        .map((text) => (COMMENT.test(text) ? '' : text))
        .join('\n'),
      {
        delimiter,
        info: true,
        relax_column_count: true,
        relax_quotes: true,
      },
    ) as unknown as { record: string[]; info: Info }[];
    return rows
      .map(({ record, info }) => ({
        line: line + info.lines,
        items: record.map((item) => item.trim().replace(/^"(.*)"$/, '$1')),
      }))
      .filter(({ items }) => items.some((item) => item !== ''));
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    refuse({ place: `${path}:${line + Number(error.lines)}` }, 'a quotation mark is never closed');
  }
}
