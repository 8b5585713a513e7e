// Reads a network from a Pajek file, whose sections start with lines such as `*Vertices` and
// `*Edges`.
import { quote, type ParseReporter } from '@episweep/model';
import { Ends } from '../../graph/graph.js';
import { wholeNumberOf } from '../fields.js';
import { Lines } from '../lines.js';
import { NameList } from '../names.js';
import type { ParsedNetwork } from '../pack.js';
import { checkNodeCount, entryIn, nodeIn } from './numbered.js';

const STAR: number = 42;

export function readPajek(text: Uint8Array, reporter: ParseReporter): ParsedNetwork {
  const lines = new Lines(text);
  const ends = new Ends();
  const labels: string[] = [];
  let [section, sectionLine, nodes, entries] = ['', 0, 0, 0];
  // A two-mode network says how many nodes are of its first kind. They are the rows of its matrix.
  let [rows, firstColumn] = [0, 0];
  const checkMatrixIsComplete = (): void => {
    if (section === '*matrix' && entries !== rows * (nodes - firstColumn))
      reporter.refuse(
        `this matrix must be ${rows} by ${nodes - firstColumn}, and has ${entries} entries`,
        sectionLine,
      );
  };

  while (lines.nextRow()) {
    if (text[lines.from(0)] === STAR) {
      checkMatrixIsComplete();
      [section, sectionLine, entries] = [lines.field(0).toLowerCase(), lines.number, 0];
      if (section === '*vertices' && nodes === 0) {
        checkNodeCount((nodes = wholeNumberOf(lines.field(1))), lines, reporter);
        firstColumn = wholeNumberOf(lines.field(2)) || 0;
        rows = firstColumn || nodes;
      } else if (!/^\*(network|matrix|(edges|arcs)(list)?)$/.test(section)) {
        reporter.refuse(
          `${quote(lines.field(0))} cannot be read here. The sections are one *Vertices, and *Edges, *Arcs, *Edgeslist, *Arcslist or *Matrix.`,
          lines.number,
        );
      }
    } else if (nodes === 0) {
      reporter.refuse('*Vertices must come before this line', lines.number);
    } else if (section === '*vertices') {
      if (lines.hasUnclosedQuote) reporter.refuse('a quotation mark is never closed', lines.number);
      const node = nodeIn(lines, 0, nodes, reporter);
      if (lines.count > 1) labels[node] = lines.field(1);
    } else if (section === '*matrix') {
      const columns = nodes - firstColumn;
      for (let field = 0; field < lines.width; field++, entries++)
        if (entryIn(lines, field, reporter) !== 0)
          ends.add(Math.floor(entries / columns), firstColumn + (entries % columns));
    } else {
      const source = nodeIn(lines, 0, nodes, reporter);
      const lastTargetField = section.endsWith('list') ? lines.width - 1 : 1;
      for (let field = 1; field <= lastTargetField; field++)
        ends.add(source, nodeIn(lines, field, nodes, reporter));
    }
  }
  checkMatrixIsComplete();
  return {
    names: NameList.of(nodes, (node) => labels[node] ?? String(node + 1)),
    ends: ends.view(),
    form: 'Pajek, with any weights ignored',
  };
}
