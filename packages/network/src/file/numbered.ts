// Matrix Market and Pajek: formats that declare their nodes, and number them from 1.
import { quote, type Reader } from '@episweep/core';
import { Ends, MAX_NODES } from '../graph/graph.js';
import { isComment } from './layout.js';
import { BLANKS, type Lines, wholeNumberIn, wholeNumberOf } from './lines.js';
import type { Listing } from './pack.js';

const BLANK: number = BLANKS.charCodeAt(0);

/** `lines` stands at the banner. */
export function readMatrixMarket(lines: Lines, reader: Reader): Listing {
  if (!/\scoordinate\s/i.test(lines.text()))
    reader.refuse('only the coordinate form of Matrix Market lists links', lines.number);
  while (lines.next() && isComment(lines));
  const sizeLine = lines.number;
  const [rows, columns, entries] = lines.fields(BLANKS).map(wholeNumberOf);
  if (!(entries >= 0 && columns >= 0))
    reader.refuse(
      `${quote(lines.text())} is not the numbers of rows, columns and entries`,
      sizeLine,
    );
  if (rows !== columns)
    reader.refuse(`a network's matrix is square, and this one is ${rows} by ${columns}`, sizeLine);
  checkNodes(rows, lines, reader);
  const ends = new Ends();
  while (lines.next())
    if (!isComment(lines)) ends.add(nextNode(lines, rows, reader), nextNode(lines, rows, reader));
  if (ends.length !== 2 * entries)
    reader.refuse(
      `this line promises ${entries} entries, and the file has ${ends.length / 2}`,
      sizeLine,
    );
  return {
    nodes: rows,
    ends: ends.view(),
    nameOf: (node) => String(node + 1),
    form: 'Matrix Market, with any values ignored',
  };
}

/** `lines` stands at the first heading. */
export function readPajek(lines: Lines, reader: Reader): Listing {
  const ends = new Ends();
  const labels: string[] = [];
  let [section, nodes] = ['', 0];
  do {
    if (isComment(lines)) continue;
    if (lines.firstByte() === 42) {
      const [heading, count] = lines.fields(BLANKS);
      section = heading.toLowerCase();
      if (section === '*vertices' && nodes === 0)
        checkNodes((nodes = wholeNumberOf(count)), lines, reader);
      else if (!/^\*(network|(edges|arcs)(list)?)$/.test(section))
        reader.refuse(
          `${quote(heading)} cannot be read here. The sections are one *Vertices, and *Edges, *Arcs, *Edgeslist or *Arcslist.`,
          lines.number,
        );
      continue;
    }
    if (nodes === 0) reader.refuse('*Vertices must come before this line', lines.number);
    const from = nextNode(lines, nodes, reader);
    if (section === '*vertices') {
      if (lines.field(BLANK)) labels[from] = lines.fieldText();
    } else if (section.endsWith('list')) {
      while (lines.field(BLANK)) ends.add(from, nodeIn(lines, nodes, reader));
    } else {
      ends.add(from, nextNode(lines, nodes, reader));
    }
  } while (lines.next());
  return {
    nodes,
    ends: ends.view(),
    nameOf: (node) => labels[node] ?? String(node + 1),
    form: 'Pajek, with any weights ignored',
  };
}

function checkNodes(nodes: number, lines: Lines, reader: Reader): void {
  if (!(nodes >= 1 && nodes <= MAX_NODES))
    reader.refuse(
      `${quote(lines.text())} must give a number of nodes from 1 to ${MAX_NODES}`,
      lines.number,
    );
}

function nextNode(lines: Lines, nodes: number, reader: Reader): number {
  if (!lines.field(BLANK))
    reader.refuse(`${quote(lines.text())} does not name two nodes`, lines.number);
  return nodeIn(lines, nodes, reader);
}

function nodeIn(lines: Lines, nodes: number, reader: Reader): number {
  const value = wholeNumberIn(lines.bytes, lines.from, lines.to);
  if (!(value >= 1 && value <= nodes))
    reader.refuse(`${quote(lines.fieldText())} is not a node from 1 to ${nodes}`, lines.number);
  return value - 1;
}
