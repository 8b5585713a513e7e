// Writes random graphs in layouts that look like others.
import { marksOf, neighboursOf, range, tableOf } from './network-files.js';

const linkedNodes = ({ links }, names) => [...new Set(links.flat())].map((node) => names[node]);
const numbersFrom = (first, { names }) => names.map((_, i) => String(first + i));

/** Edge lists that may be misread, but only with a warning. `options` settle how each is read. */
export const DOUBTFUL_LAYOUTS = {
  'wards before the people': (graph, dice) => {
    const wards = graph.names.map(() => dice.pick('A', 'B', 'C'));
    const rows = graph.links.map((link) => [
      ...link.map((node) => wards[node]),
      ...link.map((node) => graph.names[node]),
    ]);
    const header = [...dice.pick(['from_ward', 'to_ward'], ['from', 'to']), 'patient', 'nurse'];
    return {
      text: tableOf([header, ...rows], dice),
      nodes: linkedNodes(graph, graph.names),
      options: { header: true, source_column: '3', target_column: '4' },
    };
  },
  "pandas' header": (graph, dice) => {
    const names = numbersFrom(dice.below(2), graph);
    const links = dice.chance(0.5) ? dice.shuffled(graph.links) : graph.links;
    const delimiter = dice.pick(',', ';', '\t');
    const rows = [[0, 1], ...links.map((link) => link.map((node) => names[node]))];
    return {
      text: rows.map((row) => row.join(delimiter)).join('\n'),
      names,
      nodes: linkedNodes(graph, names),
      options: { header: true },
    };
  },
  'small numbers first': (graph, dice) => {
    const names = numbersFrom(dice.below(2), graph);
    const links = dice.chance(0.5) ? dice.shuffled(graph.links) : graph.links;
    const [start, perStep] = [dice.below(2), dice.pick(1, 2, 5)];
    const rows = links.map((link, i) => [
      start + Math.floor(i / perStep),
      ...link.map((node) => names[node]),
    ]);
    return {
      text: tableOf(rows, dice),
      names,
      nodes: linkedNodes(graph, names),
      options: { header: false, source_column: '2', target_column: '3' },
    };
  },
};

/** Lists of neighbours as `change` writes them. Once the advice is followed, they are an adjacency list. */
function changedLists(graph, first, change, advice) {
  const lists = neighboursOf(graph, true).map((list, node) =>
    [node, ...list].map((other) => first + other),
  );
  const textOf = (rows) => rows.map((row) => `${row.join(' ')}\n`).join('');
  return {
    text: textOf(change(lists)),
    mended: textOf(lists),
    names: numbersFrom(first, graph),
    options: { format: 'adjacency-list' },
    advice,
  };
}

/** Files that are refused even with their `options`. `mended` is the file after the `advice` is followed. */
export const REFUSED_LAYOUTS = {
  'matrix of unknown marks': (graph, dice) => {
    const isLabelled = dice.chance(0.5);
    const textOf = (marks) => {
      const rows = marksOf(graph, marks);
      const labelled = [['', ...graph.names], ...rows.map((row, i) => [graph.names[i], ...row])];
      return tableOf(isLabelled ? labelled : rows, dice);
    };
    return {
      text: textOf(dice.pick(['ja', 'nein'], ['+', 'o'], ['1', 'none'], ['1', '-1'], ['x', 'o'])),
      mended: textOf([1, 0]),
      names: isLabelled ? graph.names : numbersFrom(1, graph),
      options: { format: 'adjacency-matrix' },
      advice: /looks like an adjacency matrix.* Write 1 for each link/,
    };
  },
  'neighbours without their node': (graph, dice) => {
    const first = dice.below(2);
    const advice = new RegExp(`the number of its node, counting from ${first}, and set`);
    return changedLists(graph, first, (lists) => lists.map((list) => list.slice(1)), advice);
  },
  METIS: (graph) =>
    changedLists(
      graph,
      1,
      (lists) => [[lists.length, graph.links.length], ...lists.map((list) => list.slice(1))],
      /counting from 1, remove the first line/,
    ),
  'padded neighbours': (graph, dice) => {
    const [first, padding] = dice.pick([0, -1], [1, 0], [1, -999]);
    const pad = (lists) => {
      // In a ring, every line would be full.
      const spare = graph.shape === 'ring' ? 2 : dice.below(2);
      const width = spare + Math.max(...lists.map((list) => list.length));
      return lists.map((list) => range(width).map((i) => list[i] ?? padding));
    };
    return changedLists(graph, first, pad, new RegExp(`Remove the "${padding}" that pads`));
  },
  'counted neighbours': (graph, dice) =>
    changedLists(
      graph,
      dice.below(2),
      (lists) => lists.map(([node, ...list]) => [node, list.length, ...list]),
      /column 2 counts the neighbours .* Remove that column/,
    ),
  'one line for each neighbour': (graph) =>
    changedLists(
      graph,
      0,
      (lists) =>
        lists.flatMap(([node, ...list]) => [
          [node, list.length],
          ...list.map((other) => [other, '{}']),
        ]),
      /multiline adjacency list.* write_adjlist/,
    ),
};
