import type { Reader } from '@episweep/core';
import { componentsOf } from '../graph/components.js';
import { fromEnds, type Graph, sortNeighbours } from '../graph/graph.js';
import { readEdgeList } from './edge-list.js';
import { isComment } from './layout.js';
import { Lines } from './lines.js';
import { readMatrixMarket, readPajek } from './numbered.js';
import { type Listing, pack } from './pack.js';

/** Reads a user's network, says what it found, and packs it as a simple undirected graph. */
export function parseNetwork(text: Uint8Array, reader: Reader): Uint8Array {
  const { nodes, ends, nameOf, form } = readListing(text, reader);
  const { graph, loops } = simplify(fromEnds(nodes, ends));
  const links = graph.targets.length / 2;
  if (links === 0) reader.refuse('the file has no link between two nodes');

  const count = (value: number, noun: string): string =>
    `${value.toLocaleString('en-US')} ${noun}${value === 1 ? '' : 's'}`;
  reader.note(`read ${count(nodes, 'node')} and ${count(links, 'link')} (${form})`);
  const repeats = ends.length / 2 - loops - links;
  if (loops + repeats > 0)
    reader.note(
      `dropped ${count(loops, 'loop')}, and ${count(repeats, 'link')} listed again or in reverse`,
    );
  const components = componentsOf(graph);
  if (components.count > 1) {
    reader.note(
      `it has ${count(components.count, 'component')}; "component: largest" keeps the one of ${count(components.largestSize, 'node')}`,
    );
  }
  return pack(graph, nameOf);
}

function readListing(text: Uint8Array, reader: Reader): Listing {
  for (const lines = new Lines(text); lines.next();) {
    if (/^%{1,2}MatrixMarket/i.test(lines.text())) return readMatrixMarket(lines, reader);
    if (/^\*(vertices|network)\b/i.test(lines.text())) return readPajek(lines, reader);
    if (/^(<\?xml|<graphml|<gexf|graph\s*\[|Creator ")/.test(lines.text()))
      reader.refuse(
        'GraphML, GEXF and GML cannot be read. Save the network as an edge list.',
        lines.number,
      );
    if (/^%\s*bip\b/.test(lines.text()))
      reader.refuse(
        'a bipartite KONECT file numbers its two sides alike. Give them different names, and remove this line.',
        lines.number,
      );
    if (!isComment(lines)) break;
  }
  return readEdgeList(text, reader);
}

/** Drops loops and repeats, in place. */
function simplify(graph: Graph): { graph: Graph; loops: number } {
  sortNeighbours(graph);
  const { offsets, targets } = graph;
  let [kept, loopEnds] = [0, 0];
  for (let node = 0, at = 0; node + 1 < offsets.length; offsets[++node] = kept) {
    for (let previous = -1; at < offsets[node + 1]; at++) {
      const target = targets[at];
      if (target === node) loopEnds++;
      else if (target !== previous) targets[kept++] = target;
      previous = target;
    }
  }
  return { graph: { offsets, targets: targets.subarray(0, kept) }, loops: loopEnds / 2 };
}
