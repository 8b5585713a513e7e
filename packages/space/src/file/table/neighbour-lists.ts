// Lists of neighbours in forms that are not read. As an adjacency list or an edge list, each would give
// another network, so each is refused with the change that makes it readable.
import { quote } from '@episweep/model';
import { wholeNumberOf } from '../fields.js';
import type { Body, Row, Table } from './table.js';

/** So many nodes that list each other in return are no chance. */
const FEWEST_RETURNS: number = 8;

/** With fewer rows, a column may count the others by chance. */
const FEWEST_ROWS: number = 5;

/** Weights of 0 at the end of an edge list's lines do not make runs of so many lengths. */
const PADDING_LENGTHS: number = 4;

const ADVICE_TO_SET_FORMAT: string = 'and set "format: adjacency-list".';

type Value = string | number;

/** A row's values, of which whole numbers are numbers. */
interface List {
  readonly line: number;
  readonly values: readonly Value[];
}

/** Refuses NetworkX's form in which a line `node count` is followed by one line for each neighbour. */
export function refuseMultilineList(table: Table): void {
  const { head } = table;
  let [at, neighbours] = [0, 0];
  while (at < head.length) {
    const count = wholeNumberOf(head[at].fields[1] ?? '');
    const below = head.slice(at + 1, at + 1 + count);
    if (head[at].width !== 2 || !(count >= 0) || below.some(({ width }) => width !== 1)) return;
    at += 1 + count;
    neighbours += below.filter((row) => table.linesAt(row).hasAttributes).length;
  }
  if (neighbours > 0)
    table.refuse(
      "this looks like NetworkX's multiline adjacency list, with one line for each neighbour. Save the network with write_edgelist or write_adjlist.",
    );
}

/**
 * Refuses lists that are padded, that count their neighbours, or that leave out each line's own node.
 * `isDeclared` says that the user calls the file an adjacency list, so it is no edge list.
 */
export function refuseOtherLists(table: Table, body: Body, isDeclared: boolean): void {
  if (body.hasAttributes || body.rowCount < FEWEST_ROWS) return;
  const isWholeFile = body.sample.length === body.rowCount;
  const lists = body.sample.map((row) => listAt(table, row));
  const padding = paddingOf(lists);
  const unpadded = lists.map(({ line, values }) => ({
    line,
    values:
      padding === undefined
        ? values
        : values.slice(0, values.length - trailingCount(values, padding)),
  }));
  const unpad = `the ${quote(String(padding))} that pads the lines`;

  for (const candidate of padding === undefined ? [lists] : [lists, unpadded]) {
    const numbering = numberingOf(candidate, isWholeFile);
    if (!numbering) continue;
    const removals = [
      ...(numbering.hasCounts ? ['the first line, which counts the nodes and links'] : []),
      ...(candidate === lists ? [] : [unpad]),
    ].map((what) => `remove ${what}, `);
    table.refuse(
      `each line seems to list the neighbours of a node that it does not name, as in METIS. Start each such line with the number of its node, counting from ${numbering.first}, ${removals.join('')}${ADVICE_TO_SET_FORMAT}`,
    );
  }

  const areMutualFrom = (field: number): boolean =>
    areMutual(unpadded, ({ values }) => values[0], field, isWholeFile);
  for (const field of [1, 0]) {
    const isCount = unpadded.every(({ values }) => values[field] === values.length - field - 1);
    const isRagged =
      isCount && unpadded.some(({ values }) => values[field] !== unpadded[0].values[field]);
    if (!isRagged && !(isCount && field === 1 && areMutualFrom(2))) continue;
    const remedy = field === 1 ? 'Remove that column' : "Put each line's own node in its place";
    table.refuse(
      `column ${field + 1} counts the neighbours that follow it. ${remedy}, ${padding === undefined ? '' : `remove ${unpad}, `}${ADVICE_TO_SET_FORMAT}`,
    );
  }

  if (padding === undefined) return;
  const runs = new Set(lists.map(({ values }) => trailingCount(values, padding)));
  const isLikeList =
    new Set(unpadded.map(({ values }) => values[0])).size === unpadded.length &&
    unpadded.every(({ values }) => new Set(values).size === values.length);
  const isPlain = isDeclared ? Math.max(...runs) > 1 : runs.size >= PADDING_LENGTHS;
  if (isLikeList && (isPlain || areMutualFrom(1)))
    table.refuse(
      `each line seems to hold a node and its neighbours, filled up to one length. Remove ${unpad}, ${ADVICE_TO_SET_FORMAT}`,
    );
}

/** Padded lists are square if one node is linked to nearly all others. Unlike a matrix, they repeat only the padding. */
export function refusePaddedSquare(table: Table): void {
  const repeatsOnlyAtEnd = ({ fields }: Row): boolean =>
    new Set(fields).size === fields.length - trailingCount(fields, fields[fields.length - 1]) + 1;
  if (table.head.every(repeatsOnlyAtEnd))
    refuseOtherLists(table, table.survey(table.head[0]), false);
}

function listAt(table: Table, row: Row): List {
  const fields = row.width > row.fields.length ? table.linesAt(row).fields(row.width) : row.fields;
  const values = fields.map((field) => {
    const number = wholeNumberOf(field);
    return Number.isNaN(number) ? field : number;
  });
  return { line: row.line, values };
}

/** The value that may fill all lines up to one length, since it comes only at their ends. */
function paddingOf(lists: readonly List[]): Value | undefined {
  const width = lists[0].values.length;
  if (width < 3 || lists.some(({ values }) => values.length !== width)) return undefined;
  const last = ({ values }: List): Value => values[width - 1];
  const padded =
    lists.find((list) => list.values[width - 2] === last(list)) ??
    lists.find((list) => Number(last(list)) <= 0);
  if (!padded) return undefined;
  const padding = last(padded);
  const runs = lists.map(({ values }) => trailingCount(values, padding));
  const isOnlyAtEnds = lists.every(({ values }, i) =>
    runs[i] === 0 ? !values.includes(padding) : values.indexOf(padding) === width - runs[i],
  );
  return isOnlyAtEnds ? padding : undefined;
}

/** How many times a value stands at the end. */
function trailingCount(values: readonly Value[], value: Value): number {
  return values.length - 1 - values.findLastIndex((other) => other !== value);
}

/** How the lines number the nodes, if the nodes then list each other. An empty line is a node with no link. */
function numberingOf(
  lists: readonly List[],
  isWholeFile: boolean,
): { first: number; hasCounts: boolean } | undefined {
  const top = lists[0].line;
  for (const [start, hasCounts] of [
    [top, false],
    [1, false],
    [top + 1, true],
  ] as const) {
    const rest = lists.slice(Number(hasCounts));
    const first = [1, 0].find((first) =>
      areMutual(rest, ({ line }) => line - start + first, 0, isWholeFile),
    );
    if (first !== undefined) return { first, hasCounts };
  }
  return undefined;
}

/**
 * Whether each node is listed by the neighbours that it lists, from `field` on. Unless the lists are the
 * whole file, a neighbour that has none among them says nothing.
 */
function areMutual(
  lists: readonly List[],
  nodeOf: (list: List) => Value,
  field: number,
  isWholeFile: boolean,
): boolean {
  const byNode = new Map<Value, readonly Value[]>();
  for (const list of lists) byNode.set(nodeOf(list), list.values);
  if (byNode.size < lists.length) return false;
  const sets = new Map<Value, ReadonlySet<Value>>();
  let mutualCount = 0;
  for (const [node, values] of byNode) {
    for (let i = field; i < values.length; i++) {
      const theirs = byNode.get(values[i]);
      if (!theirs && !isWholeFile) continue;
      if (!theirs || values[i] === node) return false;
      const listed = sets.get(values[i]) ?? new Set(theirs.slice(field));
      if (!listed.has(node)) return false;
      sets.set(values[i], listed);
      mutualCount++;
    }
  }
  return mutualCount >= FEWEST_RETURNS;
}
