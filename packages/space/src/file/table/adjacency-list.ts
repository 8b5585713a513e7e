// Reads a network file that is an adjacency list.
import { quote } from '@episweep/model';
import { fromEnds, sortNeighbours } from '../../graph/graph.js';
import { isMissing } from '../fields.js';
import type { Lines } from '../lines.js';
import { splitBy } from '../messages.js';
import type { ParsedNetwork } from '../pack.js';
import { Links } from './links.js';
import type { Body, Row, Table } from './table.js';

const COLON: number = 58;

/** Each line holds a node and then its neighbours. */
export function readAdjacencyList(table: Table, first: Row, body: Body): ParsedNetwork {
  const links = new Links(table, body.rowCount);
  const hasColons = startsWithColons(body);
  for (const lines = table.linesFrom(first); links.nextRow(lines);)
    addLine(table, lines, links, hasColons);
  return networkOf(table, links);
}

/**
 * Reads the lines as an adjacency list if they can be nothing else, such as groups of people or links with
 * weights: every node has one line, and the lines list each other, or some node lists no other as in
 * NetworkX's form.
 */
export function findEvidentAdjacencyList(
  table: Table,
  first: Row,
  body: Body,
): ParsedNetwork | undefined {
  if (startsWithColons(body)) return readAdjacencyList(table, first, body);
  const links = new Links(table, body.rowCount);
  const hasLine = new Uint8Array(body.rowCount);
  for (const lines = table.linesFrom(first); links.nextRow(lines);) {
    if (lines.hasAttributes || isMissing(lines, 0)) return undefined;
    const node = addLine(table, lines, links, false);
    if (links.nodeCount > body.rowCount || hasLine[node]++ > 0) return undefined;
  }
  return body.narrowest.width === 1 || isEveryLinkListedTwice(links)
    ? networkOf(table, links)
    : undefined;
}

/** Whether every line starts as `7:` does. */
function startsWithColons({ sample }: Body): boolean {
  return sample.every(({ fields }) => fields[0]?.endsWith(':') || fields[1] === ':');
}

/** Adds the links from a line's first node to the others, and returns that node. */
function addLine(table: Table, lines: Lines, links: Links, hasColon: boolean): number {
  if (lines.hasAttributes || isMissing(lines, 0))
    table.refuse(`${quote(lines.text())} is not a node and its neighbours.`, lines.number);
  const endsInColon = hasColon && lines.bytes[lines.to(0) - 1] === COLON;
  const node = links.nodeIn(lines, 0, Number(endsInColon));
  for (let field = hasColon && !endsInColon ? 2 : 1; field < lines.width; field++)
    if (!isMissing(lines, field)) links.ends.add(node, links.nodeIn(lines, field));
  return node;
}

/** A link that both of its nodes list is in each one's neighbours twice. */
function isEveryLinkListedTwice({ nodeCount, ends }: Links): boolean {
  const graph = fromEnds(nodeCount, ends.view());
  sortNeighbours(graph);
  const { offsets, targets } = graph;
  return (
    offsets.every((offset) => offset % 2 === 0) &&
    targets.every((target, at) => target === targets[at ^ 1])
  );
}

function networkOf(table: Table, links: Links): ParsedNetwork {
  return { ...links.finish(), form: `an adjacency list ${splitBy(table.delimiter)}` };
}
