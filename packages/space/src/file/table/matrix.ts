// Recognises and reads a network file that is an adjacency matrix.
import { quote } from '@episweep/model';
import { Ends } from '../../graph/graph.js';
import { isMissing, kindOf, numberIn } from '../fields.js';
import { counted, splitBy } from '../messages.js';
import { numberedNodes, orderDeclaredNodes } from '../node-order.js';
import type { ParsedNetwork } from '../pack.js';
import { EntryKinds, markOf } from './marks.js';
import type { Row, Table } from './table.js';
import { Totals, withoutNode } from './totals.js';

/** With fewer rows, an edge list with a few more columns is often square too. */
export const LARGE_MATRIX: number = 5;

/** Where the entries of a square matrix are in a table. */
export interface Frame {
  readonly size: number;
  /** The first row of entries. */
  readonly first: Row;
  /** The columns' labels, if the table has a header. */
  readonly header?: readonly string[];
  readonly hasRowLabels: boolean;
}

/** What keeps a table from being a matrix. */
export interface Flaw {
  readonly cause: string;
  readonly line?: number;
  /** Whether the table has the wrong shape, has an entry that is not known, or mixes entries that are. */
  readonly kind: 'shape' | 'word' | 'mixture';
}

/** An adjacency matrix: any entry is a link but 0, a word for no, and infinity. */
export class Matrix {
  readonly flaw: Flaw | undefined;
  private readonly ends: Ends = new Ends();
  private readonly rowLabels: string[] = [];
  private readonly found = { diagonal: 0, above: 0, negative: 0, weighted: 0, missing: 0 };
  private readonly kinds: EntryKinds = new EntryKinds();
  private readonly totals: Totals;
  private blanks: number = 0;
  /** A checksum to which an entry and its mirror image add opposite amounts. */
  private asymmetry: number = 0;

  constructor(
    private readonly table: Table,
    readonly frame: Frame,
  ) {
    this.totals = new Totals(frame.size);
    this.flaw = this.readEntries();
  }

  /** Whether rows and columns have the same labels, and those are more than their positions. */
  get hasOwnLabels(): boolean {
    const { header = [], first } = this.frame;
    // A small edge list of numbers may have the same in its first row and column by chance.
    const isAllNumbers = this.table.head.every(
      ({ start, fields }) =>
        start >= first.start || fields.every((field) => kindOf(field) === 'whole'),
    );
    return (
      this.rowOfEachColumn() !== undefined &&
      !arePositions(header) &&
      !(isAllNumbers && header.length < LARGE_MATRIX)
    );
  }

  get hasMatchingLabels(): boolean {
    return this.rowOfEachColumn() !== undefined;
  }

  /** Whether rows and columns are different things, as in a table of people and events. */
  get hasUnlikeLabels(): boolean {
    const { header, hasRowLabels } = this.frame;
    return (
      hasRowLabels &&
      header !== undefined &&
      !this.rowOfEachColumn() &&
      !arePositions(header) &&
      !arePositions(this.rowLabels)
    );
  }

  /** Whether the labels or the entries are such as no other table would have. */
  isEvident(): boolean {
    const { diagonal, above, negative, weighted } = this.found;
    const { size } = this.frame;
    if (negative > 0 || this.hasUnlikeLabels) return false;
    if (this.hasOwnLabels) return true;
    const isSymmetric = this.asymmetry === 0;
    if (size < 3 || (isSymmetric && diagonal === 0)) return size >= 3;
    if (this.mayBeIncidence()) return false;
    const isTriangle = above === 0 || above === this.ends.length / 2;
    if (diagonal === 0)
      return weighted === 0 || size >= LARGE_MATRIX || (isTriangle && this.ends.length > 2);
    return isSymmetric && (weighted === 0 || size >= LARGE_MATRIX);
  }

  /** Whether an edge list would be unlikely to have these entries. */
  isLikely(): boolean {
    const { size } = this.frame;
    const isLaplacian = this.found.negative > 0 && this.asymmetry === 0;
    return (
      size > LARGE_MATRIX ||
      isLaplacian ||
      this.hasOwnLabels ||
      (size > 2 && (this.found.diagonal === 0 || this.found.weighted === 0))
    );
  }

  toNetwork(): ParsedNetwork {
    const { table, frame, found, rowLabels } = this;
    const { size, header } = frame;
    const ends = this.ends.view();
    const rows = this.rowOfEachColumn();
    if (rows) for (let i = 1; i < ends.length; i += 2) ends[i] = rows[ends[i]];
    const { tick, infinite } = this.kinds.marks;
    // One triangle is often left empty, and so is every field without a tick.
    const areGapsExpected =
      found.missing === (size * (size - 1)) / 2 || (tick > 0 && found.missing === this.blanks);
    if (found.missing > 0 && !areGapsExpected)
      table.reporter.warn(
        `the matrix has ${counted(found.missing, 'missing value')}, taken as no link`,
      );
    if (size > 3 && found.weighted > 0 && ends.length / 2 - found.diagonal === size * (size - 1))
      table.reporter.warn(
        'no entry off the diagonal is 0, and weights are ignored, so every node is linked to every other',
      );

    const noLink =
      infinite > 0 ? 'infinite' : tick > 0 ? 'empty' : this.kinds.marks.no > 0 ? '"no"' : '0';
    const form = `an adjacency matrix ${splitBy(table.delimiter)}, with a link for each entry that is not ${noLink}`;
    const labels =
      rowLabels.length > 0 && !(header && arePositions(rowLabels) && !arePositions(header))
        ? rowLabels
        : header;
    const totalsIndex = this.findTotals(labels);
    const links = totalsIndex < 0 ? ends : withoutNode(ends, totalsIndex);
    const nodes = labels?.filter((_, node) => node !== totalsIndex);
    return nodes
      ? { ...orderDeclaredNodes(nodes, links, table.reporter), form }
      : { names: numberedNodes(size - Number(totalsIndex >= 0)), ends: links, form };
  }

  /** The place of the row and column that hold totals and are no node, or −1. */
  private findTotals(labels: readonly string[] | undefined): number {
    const { table } = this;
    const margin = this.totals.margin(labels);
    if (!margin) return -1;
    const { index, addsUp, hasTotalLabel, hasGrandTotal } = margin;
    const subject = `the ${index === 0 ? 'first' : 'last'} row and column`;
    if (addsUp && (hasTotalLabel || hasGrandTotal)) {
      table.reporter.note(`passed over ${subject}, which hold the sums of the others`);
      return index;
    }
    if (addsUp)
      table.refuse(
        `${subject} of this matrix hold the sums of the others. Remove them if they are totals. If they are a node, write 1 for each link.`,
      );
    table.reporter.warn(
      `${quote(labels?.[index] ?? '')} is taken as a node, since its entries are not the sums of the others. If it is none, remove ${subject}.`,
    );
    return -1;
  }

  /**
   * Reads all entries into the links and the counts. Returns what keeps the table from being a
   * matrix, if anything does.
   */
  private readEntries(): Flaw | undefined {
    const { size, first, hasRowLabels } = this.frame;
    const offset = Number(hasRowLabels);
    const lines = this.table.linesFrom(first);
    for (let row = 0; lines.nextRow(); row++) {
      if (lines.width > size + offset || lines.count < size + offset)
        return {
          cause: `this row has ${counted(lines.count - offset, 'value')}, and the matrix has ${counted(size, 'row')}`,
          line: lines.number,
          kind: 'shape',
        };
      if (hasRowLabels) this.rowLabels.push(lines.field(0));
      for (let column = 0; column < size; column++) {
        const field = column + offset;
        if (isMissing(lines, field)) {
          this.found.missing += Number(row !== column);
          this.blanks += Number(row !== column && lines.from(field) === lines.to(field));
          continue;
        }
        let value = numberIn(lines, field);
        if (Number.isNaN(value)) {
          const mark = markOf(lines.field(field));
          if (!mark)
            return {
              cause: `${quote(lines.field(field))} is not a number`,
              line: lines.number,
              kind: 'word',
            };
          this.kinds.marks[mark] += Number(row !== column);
          value = Number(mark === 'yes' || mark === 'tick');
        } else if (row !== column) this.kinds.addNumber(value);
        if (value !== 0) this.addEntry(row, column, value);
      }
    }
    const hasRepeatedLabel = [this.rowLabels, this.frame.header ?? []].some(
      (labels) => new Set(labels).size < labels.length,
    );
    if (hasRepeatedLabel)
      return {
        cause: 'two rows or two columns have the same label',
        line: first.line,
        kind: 'shape',
      };
    const doubt = this.kinds.doubt(size * (size - 1));
    return doubt === undefined ? undefined : { cause: doubt, kind: 'mixture' };
  }

  private addEntry(row: number, column: number, value: number): void {
    const { found } = this;
    this.ends.add(row, column);
    this.totals.add(row, column, value);
    found.diagonal += Number(row === column);
    found.above += Number(row < column);
    found.negative += Number(value < 0);
    found.weighted += Number(value !== 1);
    // Mix the entry's value with its pair of nodes, whichever is the row. The constants only
    // scatter the bits.
    let hash =
      Math.imul(Math.min(row, column) * this.frame.size + Math.max(row, column), 0x9e3779b1) ^
      (value * 1021);
    hash = Math.imul(hash ^ (hash >>> 15), 0x2c1b3c6d);
    this.asymmetry = (this.asymmetry + Math.sign(column - row) * (hash ^ (hash >>> 13))) | 0;
  }

  /** An incidence matrix has a column, or a row, for each link, with two entries in it. */
  private mayBeIncidence(): boolean {
    const ends = this.ends.view();
    return [0, 1].some((side) => {
      const counts = new Int32Array(this.frame.size);
      for (let i = side; i < ends.length; i += 2) counts[ends[i]]++;
      return counts.every((count) => count === 2);
    });
  }

  /** For each column, the row of the same label, if they all have one. */
  private rowOfEachColumn(): number[] | undefined {
    const { header } = this.frame;
    if (!header || this.rowLabels.length === 0) return undefined;
    // R's read.csv turns the label "a b" into a.b, and 7 into X7.
    for (const spell of [
      (label: string) => label.normalize(),
      spelledAsInR,
      (label: string) => spelledAsInR(label).toLowerCase(),
    ]) {
      const places = new Map(this.rowLabels.map((label, row) => [spell(label), row]));
      const rows = header.map((label) => places.get(spell(label)) ?? -1);
      if (!rows.includes(-1) && new Set(rows).size === rows.length) return rows;
    }
    return undefined;
  }
}

/** Whether labels only count, as 0, 1, 2 and R's V1, V2, V3 and [,1], [,2] do. */
function arePositions(labels: readonly string[]): boolean {
  return [0, 1].some((first) =>
    labels.every((label, i) => label.replace(/^[VX]|[[\],]/g, '') === String(first + i)),
  );
}

function spelledAsInR(label: string): string {
  return label.replace(/[^\p{L}\d_]/gu, '.').replace(/^(?=\d)/, 'X');
}

/** The ways in which a table's rows and columns could be a square matrix, with or without labels. */
export function framesOf(table: Table, hasHeader: boolean | undefined): Frame[] {
  // A title, or the number of nodes, may stand alone on the first line.
  const titleRows = Number(
    table.head.length > 2 &&
      table.head[0].width === 1 &&
      table.head[1].width > 2 &&
      table.head[0].fields[0] !== '0',
  );
  const [top, second] = table.head.slice(titleRows);
  if (!second) return [];
  const lines = table.linesAt(top);
  const topFields = lines.fields();
  lines.nextRow();
  const [narrowest, widest] = [lines.width, lines.count];
  let rows = 2;
  while (rows <= widest + 1 && lines.nextRow()) rows++;

  const frames = [true, false].flatMap((hasRowLabels) =>
    [true, false]
      .filter((isHeaded) => isHeaded === (hasHeader ?? isHeaded) || (titleRows > 0 && hasHeader))
      .map((isHeaded): Frame => {
        const size = rows - Number(isHeaded);
        const hasCorner = hasRowLabels && topFields.length === size + 1;
        const header = isHeaded ? topFields.slice(Number(hasCorner)) : undefined;
        return { size, first: isHeaded ? second : top, header, hasRowLabels };
      }),
  );
  return frames.filter(({ size, header, hasRowLabels }) => {
    const width = size + Number(hasRowLabels);
    const isEntries = header?.every((label) => kindOf(label) === 'fraction');
    return width >= narrowest && width <= widest && (header?.length ?? size) === size && !isEntries;
  });
}
