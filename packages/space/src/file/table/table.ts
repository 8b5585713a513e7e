// A network file as rows and columns of text, before it is known what they mean.
import type { ParseReporter } from '@episweep/model';
import { isMissing } from '../fields.js';
import { Lines } from '../lines.js';
import { firstLines } from '../messages.js';
import { findDelimiter } from './delimiter.js';

/** A header is judged against so many rows. */
const HEAD_ROWS: number = 200;

/** Of a longer table, a sample of half as many rows or more is judged, spread evenly over all of it. */
const SAMPLE_ROWS: number = 1 << 15;

/** Nodes are sought among so many columns, unless a header or a parameter names them. */
export const SAMPLE_COLUMNS: number = 16;

/** A line that is no comment. */
export interface Row {
  readonly line: number;
  /** Where it starts in the text. */
  readonly start: number;
  /** The first `SAMPLE_COLUMNS` of them. A missing value is empty. */
  readonly fields: readonly string[];
  /** The number of its fields, up to the last that is not missing. */
  readonly width: number;
}

/** The rows below the header. */
export interface Body {
  readonly rowCount: number;
  readonly sample: readonly Row[];
  /** The first of the narrowest rows, and of the widest. The sample has both. */
  readonly narrowest: Row;
  readonly widest: Row;
  /** Every row ends in NetworkX's `{attributes}`. */
  readonly hasAttributes: boolean;
  readonly comments: number;
}

/** A file of rows and columns, whose meaning is not yet known. */
export class Table {
  readonly delimiter: string;
  /** The first rows, with any title and header. */
  readonly head: readonly Row[];
  /** The comments above the first row. */
  readonly preamble: readonly string[];

  constructor(
    readonly text: Uint8Array,
    readonly reporter: ParseReporter,
  ) {
    this.delimiter = findDelimiter(text);
    const head: Row[] = [];
    const preamble: string[] = [];
    for (const lines = new Lines(text, this.delimiter); head.length < HEAD_ROWS && lines.next();) {
      if (!lines.isComment) head.push(rowAt(lines));
      else if (head.length === 0) preamble.push(lines.text());
    }
    [this.head, this.preamble] = [head, preamble];
  }

  /** A cursor over the lines, whose next line is this row. */
  linesFrom({ start, line }: Pick<Row, 'start' | 'line'>): Lines {
    return new Lines(this.text, this.delimiter).seek(start, line);
  }

  /** A cursor over the lines, which stands at this row. */
  linesAt(row: Pick<Row, 'start' | 'line'>): Lines {
    const lines = this.linesFrom(row);
    lines.next();
    return lines;
  }

  /** Refuses the file, and shows its first lines as they were understood. */
  refuse(cause: string, line?: number): never {
    return this.reporter.refuse(cause + firstLines(this.text, this.delimiter), line);
  }

  /** Looks over every row from `first` on. */
  survey(first: Row): Body {
    const places = new Int32Array(2 * Math.min(SAMPLE_ROWS, this.text.length));
    let [rowCount, kept, stride, comments, hasAttributes] = [0, 0, 1, 0, true];
    let [narrowest, widest] = [first, first];
    const lines = this.linesFrom(first);
    while (lines.next()) {
      if (lines.isComment) {
        comments++;
        continue;
      }
      if (lines.hasUnclosedQuote) this.refuse('a quotation mark is never closed', lines.number);
      const width = widthOf(lines);
      if (width < narrowest.width) narrowest = rowAt(lines);
      if (width > widest.width) widest = rowAt(lines);
      hasAttributes &&= lines.hasAttributes;
      if (rowCount++ % stride !== 0) continue;
      // The sample is full: keep every second row of it, and take half as many from now on.
      if (kept === SAMPLE_ROWS) {
        [kept, stride] = [kept / 2, 2 * stride];
        for (let i = 0; i < kept; i++) places.copyWithin(2 * i, 4 * i, 4 * i + 2);
      }
      places[2 * kept] = lines.start;
      places[2 * kept++ + 1] = lines.number;
    }
    const sample = Array.from({ length: kept }, (_, i) => {
      lines.seek(places[2 * i], places[2 * i + 1]).next();
      return rowAt(lines);
    });
    // Only rows that follow one another show whether a sorted column repeats its values.
    const starts = new Set(sample.map(({ start }) => start));
    for (const row of [narrowest, widest, ...this.head]) {
      if (row.start < first.start || starts.has(row.start)) continue;
      starts.add(row.start);
      sample.push(row);
    }
    sample.sort((a, b) => a.start - b.start);
    return { rowCount, sample, narrowest, widest, hasAttributes, comments };
  }
}

function rowAt(lines: Lines): Row {
  const width = widthOf(lines);
  const fields = Array.from({ length: Math.min(width, SAMPLE_COLUMNS) }, (_, field) =>
    isMissing(lines, field) ? '' : lines.field(field),
  );
  return { line: lines.number, start: lines.start, fields, width };
}

function widthOf(lines: Lines): number {
  let { width } = lines;
  while (width > 0 && isMissing(lines, width - 1)) width--;
  return width;
}
