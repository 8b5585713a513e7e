import fc from 'fast-check';
import { expect, it } from 'vitest';
import { graphIn, parse, TEN } from '../../test/graphs.js';
import { NameList } from './names.js';
import { sortNames } from './sort-names.js';

const LINKS = TEN.trim()
  .split('\n')
  .map((line) => line.split(' ').map(Number));
const listed = (format) => LINKS.map(([a, b], i) => format(a, b, i)).join('\n');

const linksOf = (text) => graphIn(text).links;

it.each([
  listed((a, b) => `${a}\t${b}`),
  listed((a, b) => `  ${a} \t ${b}  \r`),
  listed((a, b, i) => `${a}${i % 2 ? ' ' : '\t'}${b}`),
  listed((a, b) => `${a}, ${b}`),
  listed((a, b) => `${a};${b};0,5`),
  listed((a, b) => `${a} ${b} 0,5`),
  listed((a, b) => `${a} ${b} {'weight': 1, 'kind': 2}`),
  listed((a, b) => `${a} ${b} # a note`),
  listed((a, b) => `${a.toExponential(18).replace('e+', 'e+0')} ${b}.0`),
  listed((a, b) => `${a} ${b}\n${b} ${a}\n${a} ${a}\n`),
  TEN.trim().split('\n').reverse().join('\r'),
  `# Nodes: 10\n% more\n// and more\n${TEN}# end`,
  `My network of friends\n\nego alter\n${TEN}`,
  `Exported,,\n,,\nSource,Target,Weight\n${listed((a, b) => `${a},${b},1`)}\n,,`,
  `"","from","to"\n${listed((a, b, i) => `"${i + 1}","${a}","${b}"`)}`,
  `"from" "to"\n${listed((a, b, i) => `"${i + 1}" ${a} ${b}`)}`,
  `id,node_a,node_b\n${listed((a, b, i) => `${i},${a},${b}`)}`,
  `t i j\n${listed((a, b, i) => `${20 * i} ${a} ${b}`)}`,
  `,0,1\n${listed((a, b, i) => `${i},${a},${b}`)}`,
  `id;weight;source;target\n${listed((a, b, i) => `e${i};0,5;${a};${b}`)}`,
])('reads %j as the clean file', (text) => {
  expect(parse(text)).toEqual(parse(TEN));
});

it.each([
  `%%MatrixMarket matrix coordinate real symmetric\n% note\n10 10 11\n${listed((a, b) => `${b + 1} ${a + 1} 0.5`)}`,
  `*Vertices 10\n*Edges\n${listed((a, b) => `${a + 1} ${b + 1} 1`)}`,
  `% note\n*Network ten\n*vertices 10\n1 "1"\n*Arcslist\n1 2 3 4 5 6\n2 3\n*Arcs\n6 7\n7 8\n7 9\n8 9\n9 10`,
])('reads %j as the same list from 1', (text) => {
  expect(parse(text)).toEqual(parse(listed((a, b) => `${a + 1} ${b + 1}`)));
});

it.each([
  ['7 1000000000000\n-3 7', ['-3~7', '7~1000000000000']],
  ['ana bo#2\nbo#2 #c', ['ana~bo#2', 'bo#2~#c']],
  ['São Paulo\tRio, RJ\nRio, RJ\t=1+1', ['São Paulo~Rio, RJ', 'Rio, RJ~=1+1']],
  ['Friends\nfrom,to\n"Lee, ""A""",Bo\nBo,Cy', ['Lee, "A"~Bo', 'Bo~Cy']],
  ['node1 node2\na b\nb c', ['a~b', 'b~c']],
  [
    '9007199254740993 9007199254740992\n1 2\n2 3',
    ['9007199254740993~9007199254740992', '1~2', '2~3'],
  ],
  ['*Vertices 3\n1 "a b" 0.1 0.2\n3 c\n*Edges\n1 3', ['a b~c']],
])('keeps the names in %j', (text, links) => {
  const either = (list) => list.map((link) => link.split('~').sort().join('~')).sort();
  expect(either(linksOf(text))).toEqual(either(links));
});

it('says what it read and dropped, and offers the largest component', () => {
  const notes = [];
  parse(`# note\nfrom,to,weight\n1,2,9\n2,1,9\n2,3,9\n3,3,9\n8,9,9`, {}, notes);
  expect(notes).toEqual([
    'read 5 nodes and 3 links (an edge list split by commas, a header that ends on line 2, 1 line of comment, nodes in columns 1 and 2, and the others ignored)',
    'dropped 1 loop, and 1 link listed again or in reverse',
    'it has 2 components; "component: largest" keeps the one of 3 nodes',
  ]);
});

it.each([
  [`${TEN}7`, /^12: "7" does not name two nodes/],
  [`${TEN}7,8`, /^12: "7,8" does not name two nodes, split by spaces/],
  [`${TEN}7 x`, /^12: "x" is not a whole number/],
  [`7 x\n${TEN}`, /^1: "x" is not a whole number/],
  [`${TEN}7 1.000`, /^12: "1.000" is not a whole number/],
  [`${TEN}#REF! 7`, /^12: "#REF!" is not a whole number/],
  [`${TEN}7 8.5`, /^12: "8.5" is not a whole number/],
  [`${TEN}from to\n${TEN}`, /^12: "from" is not a whole number/],
  [`10 11\n${TEN}`, /^1: this line may be a link, or the counts/],
  ['a #b\n#b c', /^2: this line may be a comment/],
  ['', /no link/],
  [
    '%%MatrixMarket matrix coordinate pattern general\n3 3 2\n1 2',
    /^2: this line promises 2 entries/,
  ],
  ['%%MatrixMarket matrix coordinate pattern general\n3 4 1\n1 2', /^2: .* square/],
  ['*Vertices 3\n*Edges\n1 4', /^3: "4" is not a node from 1 to 3/],
  ['*Vertices 3\n*Matrix\n0 1 1', /^2: this matrix must be 3 by 3, and has 3 entries/],
  ['<?xml version="1.0"?>\n<graphml>', /^2: this is not well-formed XML/],
])('refuses %j', (text, message) => {
  expect(() => parse(text)).toThrow(message);
});

it('reads any list of numbers as a set of links does, however large its table grows', () => {
  const links = fc.array(fc.tuple(fc.nat(3000), fc.nat(3000)), {
    minLength: 1,
    maxLength: 4000,
    size: 'max',
  });
  const property = fc.property(links, (pairs) => {
    const all = [[5000, 5001], ...pairs];
    const expected = new Set(
      all.filter(([a, b]) => a !== b).map(([a, b]) => [a, b].sort().join('~')),
    );
    expect(linksOf(all.map((pair) => pair.join(' ')).join('\n')).sort()).toEqual(
      [...expected].sort(),
    );
  });
  fc.assert(property, { seed: 1, numRuns: 10 });
});

it('never crashes, however a file is mangled', () => {
  const piece = fc.constantFrom(
    ...'0123 \t\n\r,;"#%*{}()é-:\\',
    '*Vertices 3\n',
    '*Edges\n',
    '%%MatrixMarket matrix coordinate x\n',
    '*Matrix\n',
    'graph [',
    'node [ id ',
    ']',
    '<graphml>',
    'NA',
    '0 1 ',
    'from',
    'to',
  );
  const property = fc.property(fc.array(piece, { maxLength: 30, size: 'max' }), (pieces) => {
    try {
      linksOf(pieces.join(''));
    } catch (error) {
      expect(error.message).toMatch(/^(\d+|undefined): /);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});

it('reads names in any order as the same graph, and points out two that look alike', () => {
  const notes = [];
  expect(parse('a B\nb c\na c', {}, notes)).toEqual(parse('c a\nc b\nB a'));
  expect(notes[0]).toBe('warning: "B" and "b" look alike, but are taken as two nodes');
});

it('sorts names as JavaScript compares them, which fixes the order of the nodes', () => {
  const name = fc.string({ unit: fc.constantFrom(...'abB0 é\uE000\uFFFD😀'), maxLength: 4 });
  const property = fc.property(fc.uniqueArray(name, { maxLength: 400, size: 'max' }), (names) => {
    const order = Int32Array.from(names.keys());
    sortNames(
      NameList.of(names.length, (i) => names[i]),
      order,
    );
    expect(Array.from(order, (i) => names[i])).toEqual(names.toSorted());
  });
  fc.assert(property, { seed: 1, numRuns: 30 });
});
