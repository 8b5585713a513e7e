// Reads a network file that is an edge list, with one link in each row.
import { quote } from '@episweep/model';
import { isMissing, numberIn, fieldEquals, wholeNumberOf } from '../fields.js';
import type { Lines } from '../lines.js';
import { counted, splitBy } from '../messages.js';
import { NameList } from '../names.js';
import { wholeNumbersOf } from '../node-order.js';
import type { ParsedNetwork } from '../pack.js';
import { LARGEST_WEIGHT } from '../weights.js';
import type { ColumnPair } from './column-names.js';
import type { Header } from './header.js';
import { Links } from './links.js';
import type { Body, Table } from './table.js';

/** How an edge list is set out. */
export interface Layout {
  readonly header: Header;
  readonly body: Body;
  readonly columns: ColumnPair;
  /** The columns that each name takes up. More than one if names have spaces, and spaces split the line. */
  readonly nameWidth: number;
  /** In a matrix that is written as a list of all pairs: the column that is 0 where there is no link. */
  readonly entryColumn?: number;
  /** Whether that column holds weights, which are kept. */
  readonly hasWeights: boolean;
}

export function readEdgeList(table: Table, layout: Layout): ParsedNetwork {
  const { header, body, nameWidth, entryColumn = -1 } = layout;
  const [source, target] = layout.columns;
  const [sourceName = '', targetName = ''] = [header.names[source], header.names[target]];
  // Files that were joined repeat their header. One of numbers could not be told from a link.
  const mayRepeatHeader = /\D/.test(sourceName);
  const links = new Links(table, body.rowCount);
  const lines = table.linesFrom(table.head[header.rows]);
  const weights: number[] | undefined = layout.hasWeights ? [] : undefined;
  let [incomplete, firstIncomplete] = [0, 0];
  while (links.nextRow(lines)) {
    if (lines.count <= source || lines.count <= target)
      table.refuse(
        `${quote(lines.text())} does not name two nodes, ${splitBy(table.delimiter)}. If each line holds a node and its neighbours, set "format: adjacency-list".`,
        lines.number,
      );
    if (
      mayRepeatHeader &&
      fieldEquals(lines, source, sourceName) &&
      fieldEquals(lines, target, targetName)
    )
      continue;
    const hasSource = !isMissing(lines, source);
    const hasTarget = !isMissing(lines, target);
    let entry = 1;
    if (hasSource && hasTarget && entryColumn >= 0)
      entry = weights ? weightIn(table, lines, entryColumn) : numberIn(lines, entryColumn);
    if (hasSource && hasTarget && entry !== 0) {
      weights?.push(entry);
      links.addLink(lines, source, target, nameWidth);
      continue;
    }
    // The line gives no link, but its nodes are still added.
    if (hasSource) links.nodeIn(lines, source);
    if (hasTarget) links.nodeIn(lines, target);
    if (!(hasSource && hasTarget) && incomplete++ === 0) firstIncomplete = lines.number;
  }
  const nodes = links.finish();
  if (incomplete > 0)
    table.reporter.warn(
      `a node is missing on ${counted(incomplete, 'line')}, starting with this one. Such a line gives no link, but its other node is kept. If a node is called NA or the like, put it in double quotes.`,
      firstIncomplete,
    );
  const form = describeLayout(table, layout);
  if (!/^%\s*bip\b/.test(table.preamble[0] ?? '')) return { ...nodes, weights, form };
  return { ...withTwoSides(nodes), weights, form: `${form}, with KONECT's two sides kept apart` };
}

function weightIn(table: Table, lines: Lines, column: number): number {
  const text = column < lines.count ? lines.field(column) : '';
  const weight = text === '' ? NaN : numberIn(lines, column);
  if (!(weight >= 0 && weight <= LARGEST_WEIGHT))
    table.refuse(
      `a weight must be a number from 0 to ${LARGEST_WEIGHT}, but column ${column + 1} ${text ? `has ${quote(text)}` : 'is empty'}.`,
      lines.number,
    );
  if (table.delimiter === ',' && /^[1-9]\d{0,2},\d{3}$/.test(text))
    table.refuse(
      `the weight ${quote(text)} may have a decimal comma or a separator of thousands. Write it without a comma.`,
      lines.number,
    );
  return weight;
}

/** Refuses a list whose first line may be the counts of its nodes and links, as some programs write. */
export function checkCounts(
  table: Table,
  { body, columns }: Layout,
  { names, ends }: ParsedNetwork,
): void {
  const [first, second] = table.head;
  const numbers = first.fields.map(wholeNumberOf);
  const links = body.rowCount - 1;
  const mayBeLinks = (count: number): boolean => [links, links / 2, 2 * links].includes(count);
  if (columns[0] > 1 || links < 2 || first.width > 3 || !numbers.some(mayBeLinks)) return;

  const isListed = new Uint8Array(names.count);
  for (let i = 2; i < ends.length; i++) isListed[ends[i]] = 1;
  const values = wholeNumbersOf(names).filter((_, node) => isListed[node] === 1);
  const largest = values.reduce((most, value) => Math.max(most, value), -Infinity);
  // Nodes without a link are counted, but not listed.
  const mayBeNodes = (count: number): boolean =>
    count === values.length || (count > values.length && !(count < largest));
  const isUnlikeALink = first.width !== second.width || !isListed[ends[0]] || !isListed[ends[1]];
  const [a, b, c] = numbers;
  const isCounts =
    first.width === 3
      ? a === b && mayBeNodes(a) && mayBeLinks(c)
      : (mayBeNodes(a) && (b === links || (isUnlikeALink && mayBeLinks(b)))) ||
        (isUnlikeALink && mayBeNodes(b) && a === links);
  if (isCounts && (links > 2 || isUnlikeALink))
    table.refuse(
      'this line may be a link, or the counts of the nodes and links. Set "header: true" if it is the counts, and "header: false" if it is a link.',
      first.line,
    );
}

/** A bipartite file from KONECT numbers each of its two sides from 1. */
function withTwoSides({
  names,
  ends,
}: Pick<ParsedNetwork, 'names' | 'ends'>): Pick<ParsedNetwork, 'names' | 'ends'> {
  const sidedNames = new NameList();
  for (const [side, word] of ['left', 'right'].entries()) {
    const numbers = new Int32Array(names.count).fill(-1);
    for (let i = side; i < ends.length; i += 2) numbers[ends[i]] = 0;
    for (let node = 0; node < names.count; node++) {
      if (numbers[node] < 0) continue;
      numbers[node] = sidedNames.count;
      sidedNames.pushText(`${word} ${names.text(node)}`);
    }
    for (let i = side; i < ends.length; i += 2) ends[i] = numbers[ends[i]];
  }
  return { names: sidedNames, ends };
}

function describeLayout(
  table: Table,
  { header, body, columns, nameWidth, entryColumn, hasWeights }: Layout,
): string {
  const comments = table.preamble.length + body.comments;
  const place = `nodes in columns ${columns[0] + 1} and ${columns[1] + 1}`;
  return [
    `an edge list ${splitBy(table.delimiter)}`,
    header.rows > 0 && `a header that ends on line ${table.head[header.rows - 1].line}`,
    comments > 0 && `${counted(comments, 'line')} of comment`,
    nameWidth > 1 && `names of ${nameWidth} words`,
    entryColumn !== undefined &&
      (hasWeights
        ? `${place}, and weights in column ${entryColumn + 1}`
        : `${place}, and no link where column ${entryColumn + 1} is 0`),
    entryColumn === undefined &&
      body.widest.width > 2 * nameWidth &&
      `${place}, and the others ignored`,
  ]
    .filter(Boolean)
    .join(', ');
}
