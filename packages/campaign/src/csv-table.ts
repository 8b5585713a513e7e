// Reads a table from CSV, as any spreadsheet saves one: with titles above the header, comments, any of
// the usual delimiters, or decimal commas.
import { quote, refuse } from '@episweep/model';
import { CsvError, type Info, parse } from 'csv-parse/sync';

/** The semicolon comes first: under a header of one column, a comma can only be a decimal one. */
const DELIMITERS: readonly string[] = [';', '\t', ',', '|'];

/** Titles and notes above the header are passed over, up to this many lines. */
const HEADER_SEARCH_LINES: number = 50;

/** A number such as 1,000 or 1.000, whose mark may be a decimal one or may separate thousands. */
export const THOUSANDS: RegExp = /^[-+]?[1-9]\d{0,2}[.,]\d{3}$/;

/** A line that starts with # is a comment, unless that is a spreadsheet's error, such as #DIV/0!. */
const COMMENT: RegExp = /^#(?![\p{Lu}/0]+[!?]|N\/?[ADV]\b)/u;

export interface Header {
  /** Counted from 1. */
  readonly line: number;
  readonly delimiter: string;
  readonly items: readonly string[];
}

export interface Row {
  readonly line: number;
  readonly items: readonly string[];
}

/**
 * The rows below a header, without comments and empty ones. `startsWithRemark` says that the first column
 * is not read, and `noun` is what messages call a row.
 */
export function rowsBelow(
  header: Header,
  lines: readonly string[],
  path: string,
  { startsWithRemark, noun }: { startsWithRemark: boolean; noun: string },
): Row[] {
  // A remark in the first column may start as a comment does.
  const ambiguousLineIndex = lines.findIndex(
    (text, i) =>
      i >= header.line &&
      startsWithRemark &&
      COMMENT.test(text) &&
      itemsIn(text, header.delimiter).length === header.items.length,
  );
  if (ambiguousLineIndex >= 0)
    refuse(
      { place: `${path}:${ambiguousLineIndex + 1}` },
      `this line may be a comment, or a ${noun} whose remark starts with #. Remove the line, or put the remark in double quotes.`,
    );

  const rows = parseRows(header, lines, path);
  for (const { line, items } of rows) {
    const headerlessColumn = items.findIndex((item, i) => item !== '' && !header.items[i]);
    if (headerlessColumn >= 0) {
      const hint = header.delimiter === ',' ? ' With decimal commas, separate columns by ";".' : '';
      refuse(
        { place: `${path}:${line}` },
        `${quote(items[headerlessColumn])} in column ${headerlessColumn + 1} has no header.${hint}`,
      );
    }
  }
  return rows;
}

/**
 * Makes a function that rewrites a number with a decimal point. 1,000 and 1.000 each mean a
 * thousand in some countries, so the table's other numbers must show which mark is decimal.
 */
export function decimalReader(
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
 * Finds the line and the delimiter that give the most wanted names. The first line with a name
 * would not do, since a title may contain one.
 */
export function findHeader(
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

function parseRows({ line, delimiter }: Header, lines: readonly string[], path: string): Row[] {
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
