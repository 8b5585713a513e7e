const [TAB, NEWLINE, RETURN, SPACE, QUOTE] = [9, 10, 13, 32, 34];

/** As a delimiter: any run of spaces and tabs. */
export const BLANKS: string = ' ';

export const NUMBER: RegExp = /^[-+]?\d+(\.\d*)?(e[-+]\d+)?$/i;

/** Walks through a text line by line and field by field, and makes no string unless asked. */
export class Lines {
  /** Counted from 1. */
  number: number = 0;
  /** The present field, without its quotes and the blanks around it. */
  from: number = 0;
  to: number = 0;
  isQuoted: boolean = false;
  private start: number = 0;
  private end: number = 0;
  private following: number = 0;
  private cursor: number = 0;
  private readonly decoder: InstanceType<typeof TextDecoder> = new TextDecoder();

  constructor(readonly bytes: Uint8Array) {}

  /** Moves to the next line that is not blank, and returns whether there is one. */
  next(): boolean {
    const { bytes } = this;
    while (this.following < bytes.length) {
      let end = (this.start = this.following);
      while (end < bytes.length && bytes[end] !== NEWLINE && bytes[end] !== RETURN) end++;
      this.following = end + (bytes[end] === RETURN && bytes[end + 1] === NEWLINE ? 2 : 1);
      this.end = end;
      this.number++;
      this.rewind();
      if (this.firstByte() >= 0) return true;
    }
    return false;
  }

  /** Goes back to the line's first field. */
  rewind(): void {
    this.cursor = this.start;
  }

  /** The line's first byte that is not a blank, or −1. */
  firstByte(): number {
    const at = this.skipBlanks(this.start, SPACE);
    return at < this.end ? this.bytes[at] : -1;
  }

  /** Moves to the line's next field, and returns whether there is one. */
  field(delimiter: number): boolean {
    const { bytes, end } = this;
    let at = this.skipBlanks(this.cursor, delimiter);
    if (at > end || (at === end && delimiter === SPACE)) return false;
    this.from = at;
    const closing = at < end && bytes[at] === QUOTE ? this.closingQuote(at + 1) : -1;
    this.isQuoted = closing >= 0;
    if (this.isQuoted) at = closing;
    while (at < end && bytes[at] !== delimiter && (delimiter !== SPACE || bytes[at] !== TAB)) at++;
    this.cursor = at + 1;
    while (at > this.from && (bytes[at - 1] === SPACE || bytes[at - 1] === TAB)) at--;
    this.to = at;
    if (this.isQuoted && closing === at - 1) [this.from, this.to] = [this.from + 1, closing];
    return true;
  }

  fieldText(): string {
    return this.decoder.decode(this.bytes.subarray(this.from, this.to));
  }

  /** All of the line's fields. */
  fields(delimiter: string): string[] {
    const texts: string[] = [];
    for (this.rewind(); this.field(delimiter.charCodeAt(0));) texts.push(this.fieldText());
    this.rewind();
    return texts;
  }

  text(): string {
    return this.decoder.decode(this.bytes.subarray(this.start, this.end)).trim();
  }

  private skipBlanks(start: number, delimiter: number): number {
    const { bytes, end } = this;
    let at = start;
    while (at < end && (bytes[at] === SPACE || (bytes[at] === TAB && delimiter !== TAB))) at++;
    return at;
  }

  /** Two quotes in a row stand for one. */
  private closingQuote(start: number): number {
    for (let at = start; at < this.end; at++) {
      if (this.bytes[at] !== QUOTE) continue;
      if (at + 1 === this.end || this.bytes[at + 1] !== QUOTE) return at;
      at++;
    }
    return -1;
  }
}

/** The whole number that some bytes spell, also as `7.0` or `7e0`, or NaN. */
export function wholeNumberIn(bytes: Uint8Array, from: number, to: number): number {
  let value = to > from && to - from < 16 ? 0 : NaN;
  for (let at = from; at < to && value >= 0; at++) {
    const digit = bytes[at] - 48;
    value = digit >= 0 && digit <= 9 ? 10 * value + digit : NaN;
  }
  if (value >= 0 || bytes[from] > 57 || to - from > 32) return value;
  return wholeNumberOf(String.fromCharCode(...bytes.subarray(from, to)));
}

export function wholeNumberOf(text: string): number {
  // 1.000 is a thousand in much of the world.
  const value = NUMBER.test(text) && !/\.\d{3}$/.test(text) ? Number(text) : NaN;
  return Number.isSafeInteger(value) ? value : NaN;
}
