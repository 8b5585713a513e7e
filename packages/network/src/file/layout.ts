import { BLANKS, Lines, NUMBER } from './lines.js';

/** How an edge list is set out. */
export interface Layout {
  readonly delimiter: string;
  /** The last line of its title and header, or 0. */
  readonly headerLine: number;
  /** The columns of a link's two ends, in rising order. */
  readonly columns: readonly [number, number];
  /** Its rows are as long as they are many, and hold only zeros and ones. */
  readonly isMatrix: boolean;
}

/** Where several would do, the earlier is meant: names hold spaces and commas more often than tabs. */
const DELIMITERS: readonly string[] = ['\t', ';', ',', '|', BLANKS];

const SAMPLE_LINES: number = 200;

/** A title and a header take no more lines than this. */
const MOST_HEADER_LINES: number = 6;

const SOURCE: RegExp =
  /^(source|src|from|start|origin|origem|origen|ego|sender|u|i)([ _.-]?(node|vertex))?([ _.-]?id)?$/i;
const TARGET: RegExp =
  /^(target|dst|dest|destination|to|end|destino|alter|receiver|v|j)([ _.-]?(node|vertex))?([ _.-]?id)?$/i;
const PAIRED: RegExp = /^(node|vertex|id|name|v|n|gene|protein|user)[ _.-]?[01a]\n\1[ _.-]?[12b]$/i;

const SPREADSHEET_ERROR: RegExp = /^#(N\/A|(DIV\/0|NULL|NUM|REF|VALUE)!|NAME\?)/;

export function isComment(lines: Lines): boolean {
  const first = lines.firstByte();
  return (
    (first === 35 && !SPREADSHEET_ERROR.test(lines.text())) ||
    first === 37 ||
    (first === 47 && lines.text().startsWith('//'))
  );
}

/** Judges from the first lines. */
export function findLayout(bytes: Uint8Array): Layout {
  const sample: { line: number; splits: string[][] }[] = [];
  for (const lines = new Lines(bytes); sample.length < SAMPLE_LINES && lines.next();) {
    if (isComment(lines)) continue;
    // NetworkX writes a link's attributes in braces, with commas of their own.
    const bare = new Lines(new TextEncoder().encode(lines.text().replace(/ \{.*\}$/, '')));
    const source = /\}$/.test(lines.text()) && bare.next() ? bare : lines;
    sample.push({
      line: lines.number,
      splits: DELIMITERS.map((delimiter) => source.fields(delimiter)),
    });
  }
  const countOf = (test: (fields: string[]) => boolean): number[] =>
    DELIMITERS.map((_, i) => sample.filter(({ splits }) => test(splits[i])).length);
  const [numbered, paired] = [countOf(isNumbered), countOf((fields) => fields.length >= 2)];
  const isMostly = (count: number): boolean => count >= sample.length / 2;
  const best = Math.max(...numbered);
  const choice = isMostly(best) ? numbered.indexOf(best) : paired.findIndex(isMostly);
  const index = choice < 0 ? DELIMITERS.length - 1 : choice;
  const rows = sample.map(({ splits }) => splits[index]);
  const layout = (row: number, columns: [number, number]): Layout => ({
    delimiter: DELIMITERS[index],
    headerLine: sample[row]?.line ?? 0,
    columns,
    isMatrix:
      rows.length > 2 &&
      rows.every(
        (fields) =>
          Math.min(fields.length, SAMPLE_LINES) === rows.length &&
          fields.every((field) => /^[01]$/.test(field)),
      ),
  });

  const isShort = (row: number): boolean =>
    rows.length > row + 1 &&
    rows
      .slice(row + 1)
      .every((fields, i) => fields.length === rows[row].length + 1 && fields[0] === String(i + 1));
  for (const [row, fields] of rows.slice(0, MOST_HEADER_LINES).entries()) {
    const columns = headerColumns(fields);
    // Only lines of one field come before a header of names. Any other would be a link.
    if (
      columns &&
      rows.slice(0, row).every((above) => isTitle(above) || (isMostly(best) && hasNoNumber(above)))
    )
      // R's write.table gives the rows a name, and the header none for it.
      return layout(row, isShort(row) ? [columns[0] + 1, columns[1] + 1] : columns);
  }
  // Above links between numbers, words can only be a title or a header.
  const first = rows.findIndex((fields) => !hasNoNumber(fields));
  const hasHeader =
    first > 0 &&
    first <= MOST_HEADER_LINES &&
    rows.slice(first).filter(isNumbered).length >= 0.75 * (rows.length - first);
  return layout(hasHeader ? first - 1 : -1, [0, 1]);
}

function headerColumns(fields: readonly string[]): [number, number] | undefined {
  const [source, target] = [SOURCE, TARGET].map((pattern) =>
    fields.findIndex((field) => pattern.test(field)),
  );
  if (source >= 0 && target >= 0) return [Math.min(source, target), Math.max(source, target)];
  // R and pandas write row numbers under an empty name.
  if (fields[0] === '' && fields[1] && fields[2]) return [1, 2];
  const first = fields.findIndex((_, i) => PAIRED.test(fields.slice(i, i + 2).join('\n')));
  return first < 0 ? undefined : [first, first + 1];
}

function isNumbered(fields: readonly string[]): boolean {
  return fields.length >= 2 && fields.slice(0, 2).every((field) => NUMBER.test(field));
}

function hasNoNumber(fields: readonly string[]): boolean {
  return fields.slice(0, 2).every((field) => !NUMBER.test(field));
}

function isTitle(fields: readonly string[]): boolean {
  return fields.slice(1).every((field) => field === '');
}
