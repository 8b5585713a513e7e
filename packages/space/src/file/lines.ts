// Splits the bytes of a text file into lines and fields, without making a string of each.

const [TAB, NEWLINE, RETURN, SPACE, QUOTE, HASH, PERCENT] = [9, 10, 13, 32, 34, 35, 37];
const [OPEN_ROUND, CLOSE_ROUND, SLASH, BACKSLASH, OPEN_CURLY, CLOSE_CURLY] = [
  40, 41, 47, 92, 123, 125,
];

const APOSTROPHE: number = 39;

/** As a delimiter: any run of spaces and tabs. */
export const BLANKS: string = ' ';

/** These start as a comment does, but are the value of a field. */
const SPREADSHEET_ERROR: RegExp = /^#(N\/A|(DIV\/0|NULL|NUM|REF|VALUE)!|NAME\?)/;

/** A tuple that names a node is no longer than this, so a stray bracket costs no long search. */
const LONGEST_TUPLE: number = 200;

const decoder: InstanceType<typeof TextDecoder> = new TextDecoder('utf-8', { ignoreBOM: true });

export function textOf(bytes: Uint8Array, from: number, to: number): string {
  return decoder.decode(bytes.subarray(from, to));
}

/** A longer array that starts with these items. */
export function grown(items: Int32Array, length: number): Int32Array {
  const larger = new Int32Array(length);
  larger.set(items);
  return larger;
}

/**
 * Walks through a text line by line, finds each line's fields, and makes no string unless asked.
 * A field in double quotes may hold delimiters and line breaks, and a tuple such as `(0, 1)` is one field.
 */
export class Lines {
  /**
   * The present line's number, counted from 1. If quotes make it span several lines, that of the
   * first.
   */
  number: number = 0;
  /** Where the present line starts in the text. */
  start: number = 0;
  /** The number of the line's fields, empty ones included. A comment has none. */
  count: number = 0;
  /** The number of its fields up to the last that is not empty. */
  width: number = 0;
  isComment: boolean = false;
  /** It ends in NetworkX's `{'weight': 1}`, which is not counted as a field. */
  hasAttributes: boolean = false;
  hasUnclosedQuote: boolean = false;
  private end: number = 0;
  private nextStart: number = 0;
  private nextNumber: number = 1;
  /** For each field: where it starts, where it ends, and whether it was in quotes. */
  private bounds: Int32Array = new Int32Array(3 * 16);
  private readonly delimiter: number;
  /** A second byte that ends a field. */
  private readonly secondDelimiter: number;

  constructor(
    readonly bytes: Uint8Array,
    delimiter: string = BLANKS,
  ) {
    this.delimiter = delimiter.charCodeAt(0);
    this.secondDelimiter = delimiter === BLANKS ? TAB : this.delimiter;
  }

  /** Makes the next line the one that has this `start` and `number`. */
  seek(start: number, number: number): this {
    this.nextStart = start;
    this.nextNumber = number;
    return this;
  }

  /** Moves to the next comment or line with a field that is not empty, and returns whether there is one. */
  next(): boolean {
    const { bytes } = this;
    while (this.nextStart < bytes.length) {
      this.start = this.nextStart;
      this.number = this.nextNumber++;
      this.count = this.width = 0;
      this.hasAttributes = this.hasUnclosedQuote = false;
      this.isComment = this.startsComment(this.skipBlanks(this.start));
      const end = (this.end = this.isComment ? this.lineEnd(this.start) : this.split());
      this.nextStart = end + (bytes[end] === RETURN && bytes[end + 1] === NEWLINE ? 2 : 1);
      if (this.isComment || this.width > 0 || this.hasAttributes) return true;
    }
    return false;
  }

  /** As `next`, but passes over comments. */
  nextRow(): boolean {
    while (this.next()) if (!this.isComment) return true;
    return false;
  }

  /** Where a field starts, without its quotes and the blanks around it. */
  from(field: number): number {
    return field < this.count ? this.bounds[3 * field] : 0;
  }

  to(field: number): number {
    return field < this.count ? this.bounds[3 * field + 1] : 0;
  }

  isQuoted(field: number): boolean {
    return field < this.count && this.bounds[3 * field + 2] === 1;
  }

  /** A field's text, which is empty if the line has no such field. */
  field(field: number): string {
    const text = textOf(this.bytes, this.from(field), this.to(field));
    return this.isQuoted(field) ? text.replace(/["\\]"/g, '"').replace(/\r\n?/g, '\n') : text;
  }

  fields(most: number = Infinity): string[] {
    return Array.from({ length: Math.min(most, this.width) }, (_, field) => this.field(field));
  }

  text(): string {
    return textOf(this.bytes, this.start, this.end).trim();
  }

  private startsComment(at: number): boolean {
    const { bytes } = this;
    // Excel names the delimiter in a line of its own.
    if (at === 0 && /^sep=.[\r\n]/.test(textOf(bytes, 0, 6))) return true;
    if (bytes[at] === HASH) return !SPREADSHEET_ERROR.test(textOf(bytes, at, at + 8));
    return bytes[at] === PERCENT || (bytes[at] === SLASH && bytes[at + 1] === SLASH);
  }

  /** Finds the fields, and returns where the line ends. */
  private split(): number {
    const { bytes, delimiter, secondDelimiter } = this;
    for (let at = this.start; ; at++) {
      const from = (at = this.skipBlanks(at));
      const first = bytes[at];
      if (delimiter === SPACE && this.endsLine(at)) return at;
      if ((first === HASH || first === OPEN_CURLY) && this.startsRemark(at))
        return this.lineEnd(at);
      const closing = first === QUOTE ? this.closingQuote(at) : -1;
      if (closing >= 0) at = closing;
      else if (first === OPEN_ROUND) at = this.tupleEnd(at);
      for (; at < bytes.length; at++) {
        const byte = bytes[at];
        if (byte === delimiter || byte === secondDelimiter || byte === NEWLINE || byte === RETURN)
          break;
      }
      let to = at;
      while (to > from && (bytes[to - 1] === SPACE || bytes[to - 1] === TAB)) to--;
      if (closing >= 0 && closing === to - 1) this.addField(from + 1, closing, 1);
      else this.addField(from, to, 0);
      if (this.endsLine(at)) return at;
    }
  }

  private addField(from: number, to: number, isQuoted: number): void {
    if (3 * this.count === this.bounds.length)
      this.bounds = grown(this.bounds, 2 * this.bounds.length);
    this.bounds[3 * this.count] = from;
    this.bounds[3 * this.count + 1] = to;
    this.bounds[3 * this.count++ + 2] = isQuoted;
    if (to > from) this.width = this.count;
  }

  /**
   * Whether the rest of the line is `{attributes}` or, where blanks split it, `# a comment`. It
   * also sets `hasAttributes`.
   */
  private startsRemark(at: number): boolean {
    const { bytes } = this;
    if (this.count === 0) return false;
    if (bytes[at] === HASH)
      return this.delimiter === SPACE && (this.count >= 2 || !(bytes[at + 1] > SPACE));
    let last = this.lineEnd(at) - 1;
    while (bytes[last] === SPACE || bytes[last] === TAB) last--;
    // {a1-b2} is a name, as the identifiers of some databases are.
    const isDictionary =
      bytes[at + 1] === CLOSE_CURLY || bytes[at + 1] === APOSTROPHE || bytes[at + 1] === QUOTE;
    return (this.hasAttributes = bytes[last] === CLOSE_CURLY && isDictionary);
  }

  /**
   * Where a quoted field closes, or −1 if it never does, which sets `hasUnclosedQuote`. Line breaks
   * inside it are counted. Two quotes in a row stand for one, and so does R's `\"`.
   */
  private closingQuote(opening: number): number {
    const { bytes, delimiter } = this;
    let lineBreaks = 0;
    for (let at = opening + 1; at < bytes.length; at++) {
      const byte = bytes[at];
      if (byte === NEWLINE || (byte === RETURN && bytes[at + 1] !== NEWLINE)) lineBreaks++;
      if (byte !== QUOTE) continue;
      const isEscaped = bytes[at - 1] === BACKSLASH;
      if (isEscaped && (delimiter === SPACE || !this.endsField(at + 1))) continue;
      if (bytes[at + 1] === QUOTE) {
        at++;
        continue;
      }
      // A quote on a later line that ends no field belongs to another field.
      if (lineBreaks > 0 && !this.endsField(at + 1)) break;
      this.nextNumber += lineBreaks;
      return at;
    }
    this.hasUnclosedQuote = true;
    return -1;
  }

  /** Where the brackets that open a field close, if that ends the field. Otherwise `opening`. */
  private tupleEnd(opening: number): number {
    const { bytes } = this;
    for (let at = opening, depth = 0; at < opening + LONGEST_TUPLE && !this.endsLine(at); at++) {
      depth += Number(bytes[at] === OPEN_ROUND) - Number(bytes[at] === CLOSE_ROUND);
      if (depth === 0) return this.endsField(at + 1) ? at : opening;
    }
    return opening;
  }

  private endsField(at: number): boolean {
    const next = this.delimiter === SPACE ? at : this.skipBlanks(at);
    const byte = this.bytes[next];
    return byte === this.delimiter || byte === this.secondDelimiter || this.endsLine(next);
  }

  private endsLine(at: number): boolean {
    return at >= this.bytes.length || this.bytes[at] === NEWLINE || this.bytes[at] === RETURN;
  }

  private lineEnd(start: number): number {
    let at = start;
    while (!this.endsLine(at)) at++;
    return at;
  }

  private skipBlanks(start: number): number {
    const { bytes, delimiter } = this;
    let at = start;
    while (at < bytes.length && (bytes[at] === SPACE || (bytes[at] === TAB && delimiter !== TAB)))
      at++;
    return at;
  }
}
