import { quote, type Reader } from '@episweep/core';
import { firstWhere } from '../graph/configuration.js';
import { Ends, MAX_NODES } from '../graph/graph.js';
import { findLayout, isComment } from './layout.js';
import { Lines, wholeNumberIn } from './lines.js';
import { Names } from './names.js';
import type { Listing } from './pack.js';

/** Among ends that are otherwise numbers, so few words are slips and not names. */
const STRAY_SHARE: number = 0.25;

/** Of a larger network's names, only so many are checked for look-alikes. */
const NAMES_COMPARED: number = 1_000_000;

const DELIMITER_NAMES: Readonly<Record<string, string>> = {
  '\t': 'tabs',
  ';': 'semicolons',
  ',': 'commas',
  '|': 'bars',
  ' ': 'spaces',
};

export function readEdgeList(bytes: Uint8Array, reader: Reader): Listing {
  const { delimiter, headerLine, columns, isMatrix } = findLayout(bytes);
  if (isMatrix)
    reader.refuse(
      'this is an adjacency matrix. Save the network as an edge list, with two nodes a line.',
    );
  const split = `split by ${DELIMITER_NAMES[delimiter]}`;
  const code = delimiter.charCodeAt(0);
  const lines = new Lines(bytes);
  const names = new Names(bytes);
  const ends = new Ends();
  const pair = new Int32Array(2);
  let [comments, tagLine, hasExtras] = [0, 0, false];
  while (lines.next()) {
    if (lines.number <= headerLine) continue;
    if (isComment(lines)) {
      comments++;
      if (tagLine === 0 && /^[#%]\S/.test(lines.text()) && lines.fields(delimiter).length > 1)
        tagLine = lines.number;
      continue;
    }
    let found = 0;
    for (let column = 0; found < 2 && lines.field(code); column++) {
      if (column !== columns[found]) continue;
      if (lines.to === lines.from) break;
      pair[found++] = names.numberOf(lines.from, lines.to, lines.number);
    }
    if (found === 2) ends.add(pair[0], pair[1]);
    else if (lines.fields(delimiter).some((field) => field !== ''))
      reader.refuse(`${quote(lines.text())} does not name two nodes, ${split}`, lines.number);
    hasExtras ||= found === 2 && lines.field(code) && lines.to > lines.from;
    if (names.count > MAX_NODES)
      reader.refuse(`the network has more nodes than the limit of ${MAX_NODES}`, lines.number);
  }

  const notes = [
    `an edge list ${split}`,
    ...(headerLine > 0 ? [`a header that ends on line ${headerLine}`] : []),
    ...(comments > 0 ? [`${comments} line${comments > 1 ? 's' : ''} of comment`] : []),
    ...(hasExtras || columns[1] > 1
      ? [`nodes in columns ${columns[0] + 1} and ${columns[1] + 1}, and the others ignored`]
      : []),
  ];
  const values = new Float64Array(names.count).map((_, name) =>
    wholeNumberIn(bytes, names.from(name), names.to(name)),
  );
  const nodes = values.some(Number.isNaN)
    ? byName(bytes, names, values, ends.view(), tagLine, reader)
    : byNumber(values, ends.view(), names.line(0), reader);
  return { ...nodes, ends: ends.view(), form: notes.join(', ') };
}

type Nodes = Pick<Listing, 'nodes' | 'nameOf'>;

/** Puts the nodes in the order of their numbers, so that the order of the lines changes nothing. */
function byNumber(
  values: Float64Array,
  ends: Int32Array,
  firstLine: number,
  reader: Reader,
): Nodes {
  const distinct = values
    .toSorted()
    .filter((value, i, sorted) => i === 0 || value !== sorted[i - 1]);
  const [declaredNodes, declaredLinks] = [values[ends[0]], values[ends[1]]];
  // Most files number their nodes with few gaps, and then a table is much faster than a search.
  const span = distinct[distinct.length - 1] - distinct[0];
  const table = new Int32Array(span < 8 * distinct.length ? span + 1 : 0);
  if (table.length > 0) distinct.forEach((value, rank) => (table[value - distinct[0]] = rank));
  const ranks = new Int32Array(values.length).map((_, name) =>
    table.length > 0
      ? table[values[name] - distinct[0]]
      : firstWhere(0, distinct.length, (i) => distinct[i] >= values[name]),
  );
  for (let i = 0; i < ends.length; i++) ends[i] = ranks[ends[i]];

  if (declaredLinks === ends.length / 2 - 1 && declaredLinks > 2) {
    const nodes = new Set(ends.subarray(2)).size;
    if (declaredNodes === nodes) {
      reader.refuse(
        `this line may be a link, or the counts of ${nodes} nodes and ${declaredLinks} links. Put a # before it if it is the counts, and move it down if it is a link.`,
        firstLine,
      );
    }
  }
  return { nodes: distinct.length, nameOf: (node) => String(distinct[node]) };
}

function byName(
  bytes: Uint8Array,
  names: Names,
  values: Float64Array,
  ends: Int32Array,
  tagLine: number,
  reader: Reader,
): Nodes {
  const decoder = new TextDecoder();
  const isQuoted = (name: number): boolean => bytes[names.from(name) - 1] === 34;
  const nameOf = (name: number): string => {
    const text = decoder.decode(bytes.subarray(names.from(name), names.to(name)));
    return isQuoted(name) ? text.replaceAll('""', '"') : text;
  };
  const words = ends.reduce((count, name) => count + Number(Number.isNaN(values[name])), 0);
  const stray = values.findIndex(
    (value, name) => Number.isNaN(value) && !isQuoted(name) && !/^\d+$/.test(nameOf(name)),
  );
  if (words <= STRAY_SHARE * ends.length && stray >= 0) {
    reader.refuse(
      `${quote(nameOf(stray))} is not a whole number, as the other nodes are. If it is a name, put it in double quotes.`,
      names.line(stray),
    );
  }
  if (tagLine > 0 && values.some((_, name) => /^[#%]/.test(nameOf(name)))) {
    reader.refuse(
      'this line may be a comment, or a link from a name that starts as a comment does. Put the name in double quotes, or a space after the comment sign.',
      tagLine,
    );
  }
  return inOrder(
    Array.from(values, (_, name) => nameOf(name)),
    ends,
    reader,
  );
}

/** Puts the nodes in the order of their names, for the same reason. */
function inOrder(texts: readonly string[], ends: Int32Array, reader: Reader): Nodes {
  const order = Array.from(texts.keys()).sort((a, b) => (texts[a] < texts[b] ? -1 : 1));
  const ranks = new Int32Array(order.length);
  order.forEach((name, rank) => (ranks[name] = rank));
  for (let i = 0; i < ends.length; i++) ends[i] = ranks[ends[i]];

  const seen = new Map<string, string>();
  for (const text of texts.slice(0, NAMES_COMPARED)) {
    const plain = text.normalize('NFKC').toLowerCase();
    const twin = seen.get(plain);
    seen.set(plain, text);
    if (twin === undefined) continue;
    reader.note(`${quote(twin)} and ${quote(text)} look alike, but are taken as two nodes`);
    break;
  }
  return { nodes: texts.length, nameOf: (node) => texts[order[node]] };
}
