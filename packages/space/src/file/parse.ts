// Reads a user's network file in any format, and turns it into the packed graph that workers get.
import type { ParseReporter } from '@episweep/model';
import { componentsOf } from '../graph/components.js';
import { fromEnds, type Graph, MAX_NODES, sortNeighbours } from '../graph/graph.js';
import { readGml } from './formats/gml.js';
import { readGraphMl } from './formats/graphml.js';
import { readMatrixMarket } from './formats/matrix-market.js';
import { readPajek } from './formats/pajek.js';
import { announcedFormat, type AnnouncedFormat } from './formats/signature.js';
import { counted } from './messages.js';
import type { LinkOptions, ReadingOptions } from './options.js';
import { type ParsedNetwork, pack } from './pack.js';
import { readTable } from './table/read-table.js';
import { weighLinks } from './weights.js';

const PARSERS: Readonly<
  Record<AnnouncedFormat, (text: Uint8Array, reporter: ParseReporter) => ParsedNetwork>
> = {
  graphml: readGraphMl,
  gml: readGml,
  pajek: readPajek,
  'matrix-market': readMatrixMarket,
};

/**
 * Reads a user's network, says what it found, and packs it as a simple graph. A file is read
 * only if it, or `options`, shows what it is. Any other is refused with the option that would settle it.
 */
export function parseNetwork(
  text: Uint8Array,
  reporter: ParseReporter,
  options: ReadingOptions & LinkOptions,
): Uint8Array {
  const format = announcedFormat(text, options, reporter);
  const hasLinkOptions = options.weight_column !== undefined || options.directed === true;
  const parsed = format ? PARSERS[format](text, reporter) : readTable(text, options, reporter);
  const { names, ends, form } = parsed;
  if (names.count > MAX_NODES)
    reporter.refuse(`the network has more nodes than the limit of ${MAX_NODES}`);
  const { graph, loops } = dropLoopsAndRepeats(fromEnds(names.count, ends));
  const links = graph.targets.length / 2;
  if (links === 0) reporter.refuse('the file has no link between two nodes');

  reporter.note(`read ${counted(names.count, 'node')} and ${counted(links, 'link')} (${form})`);
  const repeats = ends.length / 2 - loops - links;
  const weights = hasLinkOptions
    ? weighLinks(graph, parsed, options.directed === true, reporter)
    : undefined;
  if (!weights && loops + repeats > 0)
    reporter.note(
      `dropped ${counted(loops, 'loop')}, and ${counted(repeats, 'link')} listed again or in reverse`,
    );
  const components = componentsOf(graph);
  if (components.count > 1) {
    reporter.note(
      `it has ${counted(components.count, 'component')}; "component: largest" keeps the one of ${counted(components.largestSize, 'node')}`,
    );
  }
  return pack(graph, names, weights);
}

/** Drops loops and repeats, in place. */
function dropLoopsAndRepeats(graph: Graph): { graph: Graph; loops: number } {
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
