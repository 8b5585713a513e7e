import { quote } from '@episweep/core';
import { fromEnds, sortNeighbours } from '../../graph/graph.js';
import { isMissing } from '../cells.js';
import { splitBy } from '../messages.js';
import type { Listing } from '../pack.js';
import { Links } from './links.js';
import type { Body, Row, Table } from './table.js';

const COLON: number = 58;

/** Each line holds a node and then its neighbours. */
export class AdjacencyList {
  private readonly links: Links;
  /** The distinct nodes that start a line. */
  private readonly owners: Set<number> = new Set();
  /** Every line starts as `7:` does. */
  private readonly hasColons: boolean;

  constructor(
    private readonly table: Table,
    first: Row,
    private readonly body: Body,
  ) {
    const links = (this.links = new Links(table, body.rowCount));
    this.hasColons = body.sample.every(({ cells }) => cells[0]?.endsWith(':') || cells[1] === ':');
    for (const lines = table.linesFrom(first); links.nextRow(lines);) {
      if (lines.hasAttributes || isMissing(lines, 0))
        table.refuse(`${quote(lines.text())} is not a node and its neighbours.`, lines.number);
      const hasColon = this.hasColons && lines.bytes[lines.to(0) - 1] === COLON;
      const owner = links.nodeIn(lines, 0, Number(hasColon));
      this.owners.add(owner);
      for (let field = this.hasColons && !hasColon ? 2 : 1; field < lines.width; field++)
        if (!isMissing(lines, field)) links.ends.add(owner, links.nodeIn(lines, field));
    }
  }

  /**
   * Whether the lines can be nothing else, such as groups of people or links with weights: every node has
   * one line, and the lines list each other, or some node lists no other as in NetworkX's form.
   */
  isEvident(): boolean {
    const { owners, links, body } = this;
    if (this.hasColons) return true;
    if (owners.size !== body.rowCount || owners.size !== links.nodeCount) return false;
    const graph = fromEnds(links.nodeCount, links.ends.view());
    sortNeighbours(graph);
    // A link that both of its nodes list is in each one's neighbours twice.
    const isMutual =
      graph.targets.every((target, at) => target === graph.targets[at ^ 1]) &&
      graph.offsets.every((offset) => offset % 2 === 0);
    return isMutual || body.narrowest.width === 1;
  }

  listing(): Listing {
    return { ...this.links.finish(), form: `an adjacency list ${splitBy(this.table.delimiter)}` };
  }
}
