// Reads what one call of a user's program prints, as it arrives. It refuses all that could become a
// wrong number, and holds no more than the rows that were asked for.
import { formatBytes, formatCount, quote } from '@episweep/model';
import { numberIn } from './numbers.js';

/** What a call must print. */
export interface Expectation {
  readonly columns: readonly string[];
  readonly replicas: number;
  /** Set if the program prints a row for each time. */
  readonly times?: {
    readonly column: number;
    readonly most: number;
    readonly mayEndEarly: boolean;
  };
}

export interface Printed {
  /** The numbers, row after row. */
  readonly values: Float64Array;
  /** The first row of each replica, and then the number of rows. */
  readonly starts: Int32Array;
}

/** Says what is wrong with the output, in words that follow the program's name. */
export class OutputFault extends Error {}

const [NEWLINE, SPACE, TAB, RETURN, COMMA, HASH, PERCENT, BANG] = Buffer.from('\n \t\r,#%!');

const LONGEST_LINE_BYTES: number = 1e6;
const MOST_COMMENT_BYTES: number = 1e8;
const MOST_VALUES: number = 5e7;

/** How various languages print what is no finite number. */
const NOT_FINITE: RegExp = /^[-+]?(s?nanq?(\(.*\))?|inf(inity)?|na|none|null|missing|nothing)$/i;

export class RowReader {
  private values: Float64Array = new Float64Array(1024);
  private readonly starts: Int32Array;
  private rows: number = 0;
  private replicas: number = 0;
  /** The first row of the longest replica so far, and its number of rows. */
  private longestStart: number = 0;
  private longestRows: number = 0;
  private line: number = 0;
  private header: string | undefined;
  private commentBytes: number = 0;
  /** The start of a line whose end has not arrived. */
  private rest: Buffer = Buffer.alloc(0);

  constructor(private readonly expected: Expectation) {
    this.starts = new Int32Array(expected.replicas + 1);
  }

  /** Reads the next bytes of the output. The caller may use `chunk` again afterwards. */
  add(chunk: Buffer): void {
    const bytes = this.rest.length > 0 ? Buffer.concat([this.rest, chunk]) : chunk;
    let start = 0;
    for (let end = 0; end < bytes.length; end++) {
      if (bytes[end] !== NEWLINE) continue;
      this.readLine(bytes, start, end);
      start = end + 1;
    }
    this.rest = Buffer.from(bytes.subarray(start));
    if (this.rest.length > LONGEST_LINE_BYTES)
      throw new OutputFault(`printed a line of more than ${formatBytes(LONGEST_LINE_BYTES)}`);
  }

  finish(): Printed {
    const { columns, replicas, times } = this.expected;
    const rest = this.rest.toString().trim();
    if (/^[^#%!]/.test(rest))
      throw new OutputFault(
        `did not end its last line, ${quote(rest)}, which may thus be cut short. End each row with a line break`,
      );
    if (this.replicas < replicas) {
      const header = this.header ? `, after the header ${quote(this.header)}` : '';
      throw new OutputFault(
        `printed ${formatCount(this.replicas, times ? 'replica' : 'row')} in place of ${formatCount(replicas)}${header}`,
      );
    }
    this.starts[replicas] = this.rows;
    for (let i = 0; times && !times.mayEndEarly && i < replicas; i++) {
      const rows = this.starts[i + 1] - this.starts[i];
      if (rows < this.longestRows) throw new OutputFault(describeEarlyEnd(rows, this.longestRows));
    }
    return { values: this.values.subarray(0, this.rows * columns.length), starts: this.starts };
  }

  private readLine(bytes: Buffer, start: number, end: number): void {
    const hasByteOrderMark = this.line++ === 0 && bytes.toString('utf8', 0, 3) === '\uFEFF';
    const width = this.expected.columns.length;
    const offset = this.rows * width;
    if (offset + width > this.values.length) this.grow(offset + width);
    let count = 0;
    let commas = 0;
    for (let at = hasByteOrderMark ? 3 : start; at < end;) {
      const byte = bytes[at];
      if (byte === HASH || (count === 0 && (byte === PERCENT || byte === BANG))) break;
      if (isSeparator(byte)) {
        at++;
        if (byte === COMMA && (commas++ > 0 || count === 0))
          return this.readWords(bytes.toString('utf8', start, end), '');
        continue;
      }
      const first = at;
      while (at < end && !isSeparator(bytes[at])) at++;
      const value = numberIn(bytes, first, at);
      if (!Number.isFinite(value))
        return this.readWords(
          bytes.toString('utf8', start, end),
          bytes.toString('utf8', first, at),
        );
      if (count < width) this.values[offset + count] = value;
      count++;
      commas = 0;
    }
    if (count === 0) return this.skip(bytes.toString('utf8', start, end));
    if (count !== width) {
      const text = bytes.toString('utf8', start, end).trim();
      const hint = count > width && /\d,\d.*\s/.test(text) ? '. Are its commas decimal?' : '';
      throw new OutputFault(
        `printed ${formatCount(count, 'number')} in line ${this.line}, ${quote(text)}, and columns names ${width}${hint}`,
      );
    }
    this.acceptRow();
  }

  /** Takes a line with a field that is no finite number, which only the header may have. */
  private readWords(line: string, field: string): void {
    const text = line.trim();
    const isFirst = this.rows === 0 && this.header === undefined;
    const names = this.expected.columns.map((name) => name.toLowerCase());
    const isHeader = wordsIn(text).every(
      (word) =>
        names.includes(word.toLowerCase()) || !(/^[-+.\d*]/.test(word) || NOT_FINITE.test(word)),
    );
    if (field && (text === this.header || (isFirst && isHeader))) {
      this.header = text;
      return this.skip(text);
    }
    const cause = !field
      ? 'an empty field'
      : field.includes('*')
        ? 'asterisks, which Fortran prints for a number that is too wide for its format,'
        : NOT_FINITE.test(field) || /^[-+]?[\d.]+[ed][-+]?\d+$/i.test(field)
          ? `${field}, which has no mean,`
          : `${quote(field)}, which is no number,`;
    const hint = isHeader ? '. Start other lines with #, or print them to standard error' : '';
    throw new OutputFault(`printed ${cause} in line ${this.line}, ${quote(text)}${hint}`);
  }

  /** Passes over a header, a comment or an empty line. */
  private skip(text: string): void {
    this.commentBytes += text.length + 1;
    if (this.commentBytes > MOST_COMMENT_BYTES)
      throw new OutputFault(`printed more than ${formatBytes(MOST_COMMENT_BYTES)} of comments`);
    const { columns } = this.expected;
    if (this.rows > 0 || text.length < columns.length) return;
    const words = wordsIn(text.replace(/^[\s#%!]+/, ''));
    const places = words.map((word) =>
      columns.includes(word)
        ? columns.indexOf(word)
        : columns.findIndex((name) => name.toLowerCase() === word.toLowerCase()),
    );
    // A comment counts as a header only if it has nothing but the columns' names.
    const namesColumns = text === this.header || !places.includes(-1);
    const isMisplaced = places.some((place, i) => place >= 0 && place !== i);
    if (namesColumns && words.length === columns.length && isMisplaced)
      throw new OutputFault(
        `printed the header ${quote(text.trim())}, and columns has the order ${columns.join(', ')}`,
      );
  }

  private acceptRow(): void {
    const { times, replicas } = this.expected;
    const row = this.rows++;
    if (!times || row === 0 || this.timeAt(row) <= this.timeAt(row - 1)) {
      if (this.replicas === replicas)
        throw new OutputFault(
          `printed more than the ${formatCount(replicas, times ? 'replica' : 'row')} that it was asked for${times ? `: t starts again in line ${this.line}` : ''}`,
        );
      this.starts[this.replicas++] = row;
    }
    if (!times) return;
    const start = this.starts[this.replicas - 1];
    const index = row - start;
    if (index === times.most)
      throw new OutputFault(
        `printed more than ${formatCount(times.most)} times for one replica. Print fewer, or raise max_times in the description`,
      );
    if (index === this.longestRows) {
      this.longestStart = start;
      this.longestRows++;
    } else if (this.timeAt(row) !== this.timeAt(this.longestStart + index)) {
      throw new OutputFault(
        describeOtherTime(this.timeAt(row), this.timeAt(this.longestStart + index)),
      );
    }
  }

  private timeAt(row: number): number {
    const { columns, times } = this.expected;
    return this.values[row * columns.length + (times?.column ?? 0)];
  }

  private grow(length: number): void {
    if (this.values.length > MOST_VALUES)
      throw new OutputFault(
        `printed more than ${formatCount(MOST_VALUES)} numbers in one call. Lower replicas_per_call in the description`,
      );
    const larger = new Float64Array(2 * length);
    larger.set(this.values);
    this.values = larger;
  }
}

export function describeEarlyEnd(rows: number, otherRows: number): string {
  return `printed ${formatCount(rows, 'row')} for one replica, and ${formatCount(otherRows)} for another. If a replica may end early, say in the description what it counts as from then on: "after_end: zero", or "after_end: last" for its last row`;
}

export function describeOtherTime(time: number, otherTime: number): string {
  return `printed t = ${time} for one replica, where another has t = ${otherTime}. Means need the same rising times in all replicas`;
}

function isSeparator(byte: number): boolean {
  return byte === SPACE || byte === COMMA || byte === TAB || byte === RETURN;
}

function wordsIn(text: string): string[] {
  return text.split(/[\s,"']+/).filter(Boolean);
}
