// Writes random graphs as people and programs write them. Each file comes with the nodes and links that it
// holds, the options that settle how it is read, and whether it is so ordinary that it must need none.
import { analysisStream, Xoshiro } from '@episweep/model';

const FIRST_NAMES = 'Ann Bob Cy Di Éva Flo Gus Hal Ida João Kim Lu Max Noé Oz Pia'.split(' ');
const LAST_NAMES = 'Reed Hill Moss Sá Wu Park Diaz Roy'.split(' ');

class Dice {
  constructor(seed) {
    this.generator = new Xoshiro(analysisStream(`network file ${seed}`));
  }
  below = (count) => this.generator.below(count);
  chance = (share) => this.below(1000) < 1000 * share;
  pick = (...items) => items[this.below(items.length)];
  shuffled = (items) =>
    items
      .map((item) => [this.below(1e9), item])
      .sort(([a], [b]) => a - b)
      .map(([, item]) => item);
}

export const range = (count) => Array.from({ length: count }, (_, i) => i);
const allPairs = (n) => range(n).flatMap((a) => range(n - a - 1).map((i) => [a, a + 1 + i]));

const SHAPES = {
  random: (n, dice) => {
    const share = dice.pick(3, 5, 10) / n;
    return allPairs(n).filter(([a, b]) =>
      b === a + 1 ? dice.chance(0.5) || a < 3 : dice.chance(share),
    );
  },
  growing: (n, dice) =>
    range(n - 1).flatMap((i) =>
      [...new Set([dice.below(i + 1), dice.below(i + 1)])].map((old) => [old, i + 1]),
    ),
  tree: (n, dice) => range(n - 1).map((i) => [dice.below(i + 1), i + 1]),
  ring: (n) => range(n).map((i) => (i + 1 < n ? [i, i + 1] : [0, i])),
  star: (n) => range(n - 1).map((i) => [0, i + 1]),
  twoSides: (n, dice) =>
    allPairs(n).filter(([a, b]) => a < n / 2 && b >= n / 2 && (a === 0 || dice.chance(6 / n))),
};

const NAMINGS = {
  fromZero: (i) => String(i),
  fromOne: (i) => String(i + 1),
  sparse: (i) => String(1000 + 37 * i + ((i * i) % 31)),
  codes: (i) => `p${i}`,
  words: (i) => FIRST_NAMES[i % 16] + LAST_NAMES[i >> 4],
  spaced: (i) => `${FIRST_NAMES[i % 16]} ${LAST_NAMES[(i + (i >> 4)) % 8]}`,
};

const clock = (i) => `${8 + Math.floor(i / 60)}:${String(i % 60).padStart(2, '0')}:00`;

/** Columns beside the nodes: their names, and their value in a row. */
const EXTRAS = {
  unix: [['time', 'timestamp', 'when'], (i) => 1700000000 + 20 * (i >> 1)],
  seconds: [['t', 'secs'], (i) => 20 * (1 + (i >> 2))],
  step: [['time_step', 'day', 'tick'], (i) => 1 + Math.floor(i / 5)],
  date: [['date', 'seen'], (i) => `2020-03-${String(1 + (i % 28)).padStart(2, '0')}`],
  clock: [['clock'], clock],
  real: [['weight', 'closeness'], (_, dice) => (0.011 + dice.below(900) / 100).toFixed(3)],
  count: [['weight', 'meetings'], (_, dice) => 1 + dice.below(5)],
  duration: [['duration', 'length'], (_, dice) => 20 * (1 + dice.below(40))],
  row: [['', 'id', 'nr'], (i) => i + 1],
  id: [['id', 'key'], (i) => `e${i}`],
  kind: [['type', 'place'], (_, dice) => dice.pick('home', 'work', 'school')],
};
const TIMES_AND_WEIGHTS = ['unix', 'seconds', 'step', 'date', 'clock', 'real', 'count', 'duration'];

const END_NAMES = [
  ['source', 'target'],
  ['From', 'To'],
  ['user1_id', 'user2_id'],
  ['infector', 'infectee'],
  ['case', 'contact'],
  ['quem', 'com'],
];

export function tableOf(rows, dice) {
  const delimiter = dice.pick(' ', '\t', ',', ';');
  const quotesWords = dice.chance(0.2);
  const field = (value) =>
    (quotesWords && /^\p{L}/u.test(value)) || (delimiter === ' ' && /^$| /.test(value))
      ? `"${value}"`
      : value;
  const ending = dice.pick('\n', '\n', '\r\n');
  return rows.map((row) => row.map(String).map(field).join(delimiter) + ending).join('');
}

function edgeList({ names, links, shape }, dice, before) {
  const after = dice
    .shuffled(Object.keys(EXTRAS).filter((name) => name !== 'row'))
    .slice(0, dice.below(3));
  const isContacts = before.length > 0 && dice.chance(0.5);
  const repeated = isContacts
    ? links.flatMap((link) => range(1 + dice.below(4)).map(() => link))
    : links;
  const ordered =
    isContacts || dice.chance(0.5)
      ? dice.shuffled(repeated)
      : repeated.toSorted(([a, b], [c, d]) => a - c || b - d);
  const turns = shape !== 'twoSides' && dice.chance(0.3);
  const values = (kinds, i) => kinds.map((kind) => EXTRAS[kind][1](i, dice));
  const rows = ordered.map((link, i) => [
    ...values(before, i),
    ...(turns ? dice.shuffled(link) : link).map((node) => names[node]),
    ...values(after, i),
  ]);
  const titles = (kinds) => kinds.map((kind) => dice.pick(...EXTRAS[kind][0]));
  const ends = dice.pick(...END_NAMES);
  const header = dice.chance(0.5) && [...titles(before), ...ends, ...titles(after)];
  const byName = header && dice.chance(0.5);
  const [source_column, target_column] = byName
    ? ends
    : [1, 2].map((i) => String(before.length + i));
  const isNamed = header && END_NAMES.indexOf(ends) < 4;
  // Words alone cannot show whether the first line is a header.
  const hasNumbers = /\d/.test(names[0]) || after.some((kind) => TIMES_AND_WEIGHTS.includes(kind));
  return {
    text: tableOf(header ? [header, ...rows] : rows, dice),
    nodes: [...new Set(links.flat())].map((node) => names[node]),
    options: { header: Boolean(header), source_column, target_column },
    isOrdinary:
      isNamed ||
      (before.length === 0 &&
        hasNumbers &&
        after.every((kind) => TIMES_AND_WEIGHTS.includes(kind)) &&
        !['star', 'twoSides'].includes(shape)),
  };
}

export function neighboursOf({ names, links }, isMutual) {
  const lists = names.map(() => []);
  for (const [a, b] of links) {
    lists[a].push(b);
    if (isMutual) lists[b].push(a);
  }
  return lists;
}

/** A matrix's rows, whole or as its upper triangle. */
function entriesOf(graph, dice) {
  const spell = dice.pick(
    String,
    (value) => value.toFixed(1),
    (value) => value.toExponential(4),
  );
  const isWeighted = dice.chance(0.4);
  return neighboursOf(graph, dice.chance(0.7)).map((list, a) =>
    graph.names.map((_, b) => spell(list.includes(b) ? 1 + Number(isWeighted) * ((a + b) % 7) : 0)),
  );
}

/** A matrix's rows as a file, with or without labels. `extra` labels a further row and column. */
function matrixFile(graph, entries, dice, { isLabelled = false, extra = [] } = {}) {
  const [header, hasRowLabels] = [0, 1].map(() => isLabelled || dice.chance(0.5));
  const labels = [...graph.names, ...extra];
  const rows = entries.map((row, i) => (hasRowLabels ? [labels[i], ...row] : row));
  const top = hasRowLabels && dice.chance(0.7) ? ['', ...labels] : labels;
  return {
    text: tableOf(header ? [top, ...rows] : rows, dice),
    names: header || hasRowLabels ? graph.names : positions(graph),
    options: { format: 'adjacency-matrix', header },
    isOrdinary: true,
  };
}

/** A symmetric matrix's rows, with one mark for a link and another for none. */
export function marksOf(graph, [link, none, diagonal = none]) {
  return neighboursOf(graph, true).map((list, a) =>
    graph.names.map((_, b) => (a === b ? diagonal : list.includes(b) ? link : none)),
  );
}

const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);

const positions = ({ names }) => names.map((_, i) => String(i + 1));

export const LAYOUTS = {
  'edge list': (graph, dice) => edgeList(graph, dice, []),
  'time first': (graph, dice) =>
    edgeList(graph, dice, [dice.pick('unix', 'seconds', 'step', 'date', 'clock')]),
  'other columns first': (graph, dice) =>
    edgeList(
      graph,
      dice,
      dice.pick(
        ['row'],
        ['id'],
        ['real'],
        ['count'],
        ['kind'],
        ['row', 'unix'],
        ['date', 'clock'],
        ['step', 'clock'],
      ),
    ),
  'adjacency list': (graph, dice) => ({
    text: tableOf(
      neighboursOf(graph, dice.chance(0.5)).map((list, node) =>
        [node, ...list].map((i) => graph.names[i]),
      ),
      dice,
    ),
    options: { format: 'adjacency-list' },
    isOrdinary: true,
  }),
  'adjacency matrix': (graph, dice) => matrixFile(graph, entriesOf(graph, dice), dice),
  'matrix of marks': (graph, dice) => {
    const marks = dice.pick(
      ['yes', 'no'],
      ['Y', 'N', '-'],
      ['TRUE', 'FALSE'],
      ['2.5', 'inf', '0'],
      ['1', 'Inf'],
      ['x', ''],
      ['X', '0'],
    );
    // Without labels, the row of a node with no link would be an empty line.
    return matrixFile(graph, marksOf(graph, marks), dice, { isLabelled: marks[1] === '' });
  },
  'matrix with totals': (graph, dice) => {
    const rows = marksOf(graph, [dice.pick(1, 3), 0]).map((row) => [...row, sum(row)]);
    const totals = rows[0].map((_, column) => sum(rows.map((row) => row[column])));
    return matrixFile(graph, [...rows, totals], dice, {
      isLabelled: dice.chance(0.7),
      extra: [dice.pick('Total', 'All', 'Summe')],
    });
  },
  GraphML: ({ names, links }, dice) => {
    const hasNames = dice.chance(0.5);
    const id = (node) => (hasNames ? `n${node}` : names[node]);
    const nodes = names.map(
      (name, i) => `<node id="${id(i)}">${hasNames ? `<data key="k">${name}</data>` : ''}</node>`,
    );
    const edges = links.map(([a, b]) => `<edge target='${id(b)}' source="${id(a)}"/>`);
    const body = dice
      .shuffled([...nodes, ...edges, '<!-- <edge source="x" target="y"/> -->'])
      .join('\n');
    return {
      text: `<?xml version="1.0"?>\n<graphml><key id="k" for="node" attr.name="name"/><graph>${body}</graph></graphml>`,
      options: { format: 'graphml' },
      isOrdinary: true,
    };
  },
  GML: ({ names, links }, dice) => {
    const escaped = (name) => name.replace(/[^ -~]/g, (letter) => `&#${letter.codePointAt(0)};`);
    const nodes = names.map(
      (name, i) => `node [ id ${i} graphics [ id 0 label "]" ] label "${escaped(name)}" ]`,
    );
    const edges = links.map(([a, b]) => `edge [ value 2.5 source ${a} target ${b} ]`);
    return {
      text: `Creator "a test"\ngraph\n[\n# a comment\n${[...nodes, ...edges].join(dice.pick(' ', '\n'))}]`,
      options: { format: 'gml' },
      isOrdinary: true,
    };
  },
  Pajek: (graph, dice) => ({
    text: [
      `*Vertices ${graph.names.length}`,
      ...graph.names.map((name, i) => `${i + 1} "${name}" 0.1 0.2`),
      ...dice.pick(
        ['*Edges', ...graph.links.map(([a, b]) => `${a + 1} ${b + 1} 2`)],
        ['*Matrix', ...entriesOf(graph, dice).map((row) => row.join(' '))],
      ),
    ].join('\n'),
    options: { format: 'pajek' },
    isOrdinary: true,
  }),
  'Matrix Market': (graph, dice) => {
    const size = graph.names.length;
    const entries = entriesOf(graph, dice).flatMap((row, a) =>
      row.map((value, b) => [b + 1, a + 1, value]),
    );
    const stored = entries.filter(([, , value]) => Number(value) !== 0 || dice.chance(0.05));
    const lines = dice.pick(
      ['array real general', `${size} ${size}`, ...entries.map(([, , value]) => value)],
      [
        'coordinate real general',
        `${size} ${size} ${stored.length}`,
        ...stored.map((entry) => entry.join(' ')),
      ],
    );
    return {
      text: `%%MatrixMarket matrix ${lines.join('\n')}`,
      names: positions(graph),
      options: { format: 'matrix-market' },
      isOrdinary: true,
    };
  },
};

export function randomFile(write, seed, fewestNodes = 12) {
  const dice = new Dice(seed);
  const size = fewestNodes + dice.below(dice.pick(8, 50));
  const shape = dice.pick('random', 'random', ...Object.keys(SHAPES));
  const graph = {
    shape,
    names: range(size).map(dice.pick(...Object.values(NAMINGS))),
    links: SHAPES[shape](size, dice),
  };
  const { names = graph.names, nodes = names, ...file } = write(graph, dice);
  const links = graph.links.map((link) =>
    link
      .map((node) => names[node])
      .sort()
      .join('~'),
  );
  return { ...file, graph: { nodes: nodes.toSorted(), links: links.sort() } };
}
