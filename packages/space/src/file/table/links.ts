// Gathers the nodes and links from a network file's lines, and refuses names which show that a line
// was misread.
import { quote } from '@episweep/model';
import { Ends } from '../../graph/graph.js';
import { kindOf, MISSING_MARKS } from '../fields.js';
import type { Lines } from '../lines.js';
import { BATCH_NAMES, NameIndex } from '../name-index.js';
import { orderNodes, wholeNumbersOf } from '../node-order.js';
import type { ParsedNetwork } from '../pack.js';
import { STRAY_SHARE } from './column.js';
import type { Table } from './table.js';

const [RETURN, QUOTE, HASH, PERCENT, BACKSLASH] = [13, 34, 35, 37, 92];

/** Of a larger network's names, only so many are checked for signs that a line was split wrongly. */
const NAMES_CHECKED: number = 10_000;

const THOUSANDS: RegExp = /^[1-9]\d{0,2}[\s.,']\d{3}$/;

/** Collects the nodes and links of an edge list or an adjacency list. */
export class Links {
  readonly ends: Ends;
  private readonly names: NameIndex = new NameIndex();
  /** For each name: the line where it first comes, and 1 if it is in quotes there. */
  private readonly origins: Ends = new Ends();
  /** The first comment that could also be a link from a name such as #tag. */
  private tagLine: number = 0;
  /** The names that wait to be looked up: their number, and the start and end and the origin of each. */
  private pending: number = 0;
  private readonly pendingRanges: Int32Array = new Int32Array(2 * BATCH_NAMES);
  private readonly pendingOrigins: Int32Array = new Int32Array(2 * BATCH_NAMES);

  constructor(
    private readonly table: Table,
    expectedLinks: number,
  ) {
    this.ends = new Ends(expectedLinks);
  }

  get nodeCount(): number {
    return this.names.list.count;
  }

  /** Moves to the next line that is no comment, and returns whether there is one. */
  nextRow(lines: Lines): boolean {
    while (lines.next()) {
      if (!lines.isComment) return true;
      if (
        this.tagLine === 0 &&
        /^[#%][^\s#%]/.test(lines.text()) &&
        lines.text().replaceAll('\t', ' ').includes(this.table.delimiter.replace('\t', ' '))
      )
        this.tagLine = lines.number;
    }
    return false;
  }

  /**
   * The node that a field names, which is added if it is new. The last `trim` bytes are no part of
   * the name.
   */
  nodeIn(lines: Lines, field: number, trim: number = 0): number {
    if (this.pending > 0) this.lookUpPending();
    const known = this.nodeCount;
    const node = hasEscape(lines, field)
      ? this.names.numberOfText(lines.field(field))
      : this.names.numberOf(lines.bytes, lines.from(field), lines.to(field) - trim);
    if (node === known) this.origins.add(lines.number, Number(lines.isQuoted(field)));
    return node;
  }

  /**
   * Adds the link between the names that start in two fields and are `width` fields long. The names are
   * looked up later, in a batch.
   */
  addLink(lines: Lines, source: number, target: number, width: number): void {
    if (hasEscape(lines, source) || hasEscape(lines, target)) {
      this.ends.add(this.nodeIn(lines, source), this.nodeIn(lines, target));
      return;
    }
    if (this.pending === BATCH_NAMES) this.lookUpPending();
    this.addPending(lines, source, width);
    this.addPending(lines, target, width);
  }

  /** Checks that the names are those of nodes, and puts the nodes in order. */
  finish(): Pick<ParsedNetwork, 'names' | 'ends'> {
    this.lookUpPending();
    const { list } = this.names;
    const values = wholeNumbersOf(list);
    if (values.some(Number.isNaN)) {
      const hasNumbers = !values.every(Number.isNaN);
      if (hasNumbers) this.checkStrayWords(values);
      this.checkTags();
      this.checkNames(hasNumbers);
    }
    return orderNodes(list, this.ends.view(), this.table.reporter, values);
  }

  private addPending(lines: Lines, field: number, width: number): void {
    const at = 2 * this.pending++;
    this.pendingRanges[at] = lines.from(field);
    this.pendingRanges[at + 1] = lines.to(field + width - 1);
    this.pendingOrigins[at] = lines.number;
    this.pendingOrigins[at + 1] = Number(lines.isQuoted(field));
  }

  private lookUpPending(): void {
    const { names, pendingRanges, pendingOrigins, pending } = this;
    const { text } = this.table;
    names.prefetch(text, pendingRanges, pending);
    for (let i = 0, source = 0; i < pending; i++) {
      const known = this.nodeCount;
      const node = names.numberOf(text, pendingRanges[2 * i], pendingRanges[2 * i + 1]);
      if (node === known) this.origins.add(pendingOrigins[2 * i], pendingOrigins[2 * i + 1]);
      if (i % 2 === 0) source = node;
      else this.ends.add(source, node);
    }
    this.pending = 0;
  }

  private checkStrayWords(values: Float64Array): void {
    const { list } = this.names;
    const ends = this.ends.view();
    let words = 0;

    for (let i = 0; i < ends.length; i++) words += Number(Number.isNaN(values[ends[i]]));
    if (words > STRAY_SHARE * ends.length) return;
    const stray = values.findIndex(
      (value, name) =>
        Number.isNaN(value) && !this.isQuoted(name) && !/^\d+$/.test(list.text(name)),
    );
    if (stray >= 0)
      this.refuseName(
        stray,
        'is not a whole number, as the other nodes are. If it is a name, put it in double quotes. If it is in a header on the first line, set "header: true".',
      );
  }

  private checkTags(): void {
    const { count, bytes, offsets } = this.names.list;
    const isTag = (start: number): boolean => bytes[start] === HASH || bytes[start] === PERCENT;
    if (this.tagLine > 0 && offsets.subarray(0, count).some(isTag))
      this.table.refuse(
        'this line may be a comment, or a link from a name that starts as a comment does. Put the name in double quotes, or a space after the comment sign.',
        this.tagLine,
      );
  }

  private checkNames(hasNumbers: boolean): void {
    const { list } = this.names;
    const texts = Array.from({ length: Math.min(list.count, NAMES_CHECKED) }, (_, name) =>
      list.text(name),
    );
    const known = new Set(texts);
    for (const [name, text] of texts.entries()) {
      const parts = text.replace(/^\[|\]$/g, '').split(/\s*[,;|]\s*|(?<=^[\d ]+) +(?=[\d ]+$)/);
      const isList =
        parts.length > 1 &&
        parts.every((part) => known.has(part) || (kindOf(part) === 'whole' && known.has(parts[0])));
      if (isList)
        this.refuseName(
          name,
          'looks like several nodes. Split all fields in the same way. If a line holds a node and its neighbours, then also set "format: adjacency-list".',
        );
      if (this.isQuoted(name)) {
        if (MISSING_MARKS.includes(text))
          this.table.reporter.warn(
            `${quote(text)} is in quotes, so it is taken as a node and not as a missing value`,
            this.lineOf(name),
          );
      } else if (hasNumbers && THOUSANDS.test(text)) {
        this.refuseName(
          name,
          'may have a separator of thousands. Remove it, or put the name in double quotes.',
        );
      } else if (/^#[A-Z/0]+[!?]$/.test(text)) {
        this.refuseName(
          name,
          "is a spreadsheet's error. If it is a name, put it in double quotes.",
        );
      } else if (/^(\([^)]*|\[[^\]]*|\{[^}]*|[^[]*\]|[^{]*\})$/.test(text)) {
        this.refuseName(
          name,
          'has half of a pair of brackets, so the line was not split into nodes. Remove the brackets, or put each name in double quotes.',
        );
      }
    }
  }

  private refuseName(name: number, cause: string): never {
    return this.table.refuse(`${quote(this.names.list.text(name))} ${cause}`, this.lineOf(name));
  }

  private lineOf(name: number): number {
    return this.origins.at(2 * name);
  }

  private isQuoted(name: number): boolean {
    return this.origins.at(2 * name + 1) === 1;
  }
}

/** Whether a field is in quotes, and its text differs from its bytes. */
function hasEscape(lines: Lines, field: number): boolean {
  if (!lines.isQuoted(field)) return false;
  for (let at = lines.from(field); at < lines.to(field); at++) {
    const byte = lines.bytes[at];
    if (byte === QUOTE || byte === BACKSLASH || byte === RETURN) return true;
  }
  return false;
}
