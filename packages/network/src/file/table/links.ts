import { quote } from '@episweep/core';
import { Ends } from '../../graph/graph.js';
import { kindOf, MISSING_MARKS } from '../cells.js';
import type { Lines } from '../lines.js';
import { NameIndex } from '../names.js';
import { orderNodes, valuesOf } from '../node-order.js';
import type { Listing } from '../pack.js';
import { STRAY_SHARE } from './column.js';
import type { Table } from './table.js';

const [RETURN, QUOTE, HASH, PERCENT, BACKSLASH] = [13, 34, 35, 37, 92];

/** Of a larger network's names, only so many are checked for signs that a line was split wrongly. */
const NAMES_CHECKED: number = 10_000;

/** Collects the nodes and links of an edge list or an adjacency list. */
export class Links {
  readonly ends: Ends;
  private readonly names: NameIndex = new NameIndex();
  /** For each name: the line where it first comes, and 1 if it is in quotes there. */
  private readonly origins: Ends = new Ends();
  /** The first comment that could also be a link from a name such as #tag. */
  private tagLine: number = 0;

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

  /** The node that a field names. The last `trim` bytes are no part of the name. */
  nodeIn(lines: Lines, field: number, trim: number = 0): number {
    const known = this.nodeCount;
    const isQuoted = lines.isQuoted(field);
    const node =
      isQuoted && hasEscape(lines, field)
        ? this.names.numberOfText(lines.field(field))
        : this.names.numberOf(lines.bytes, lines.from(field), lines.to(field) - trim);
    if (node === known) this.origins.add(lines.number, Number(isQuoted));
    return node;
  }

  /** The node whose name is several fields, with a space between each two. */
  nodeOfWords(lines: Lines, first: number, count: number): number {
    const known = this.nodeCount;
    const node = this.names.numberOf(lines.bytes, lines.from(first), lines.to(first + count - 1));
    if (node === known) this.origins.add(lines.number, 0);
    return node;
  }

  /** Checks that the names are those of nodes, and puts the nodes in order. */
  finish(): Pick<Listing, 'names' | 'ends'> {
    const { list } = this.names;
    const values = valuesOf(list);
    if (values.some(Number.isNaN)) {
      this.checkStrayWords(values);
      this.checkTags();
      this.checkNames();
    }
    return orderNodes(list, this.ends.view(), this.table.reader, values);
  }

  private checkStrayWords(values: Float64Array): void {
    const { list } = this.names;
    const ends = this.ends.view();
    let words = 0;
    if (!values.some((value) => value >= 0 || value < 0)) return;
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

  private checkNames(): void {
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
          this.table.reader.warn(
            `${quote(text)} is in quotes, so it is taken as a node and not as a missing value`,
            this.lineOf(name),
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

/** Whether a quoted field's text differs from its bytes. */
function hasEscape(lines: Lines, field: number): boolean {
  for (let at = lines.from(field); at < lines.to(field); at++) {
    const byte = lines.bytes[at];
    if (byte === QUOTE || byte === BACKSLASH || byte === RETURN) return true;
  }
  return false;
}
