import { analysisStream, Xoshiro } from '@episweep/model';
import { describe, expect, it } from 'vitest';
import { graphIn, parse } from '../../test/graphs.js';

/** A graph from its links, such as `a~b b~c`, and any nodes without a link. */
function graphOf(links, ...alone) {
  const pairs = links.split(links.includes('|') ? '|' : ' ').map((link) => link.split('~').sort());
  return {
    nodes: [...new Set([...pairs.flat(), ...alone])].sort(),
    links: pairs.map((pair) => pair.join('~')).sort(),
  };
}

/** Four people in a ring, who meet again and again. */
const contacts = (line) =>
  Array.from({ length: 12 }, (_, i) => line(i >> 1, 1 + (i % 4), 1 + ((i + 1) % 4))).join('\n');
const RING = graphOf('1~2 2~3 3~4 1~4');
const SQUARE = graphOf('1~2 1~3 2~4 3~4');
const LETTERS = graphOf('a~b a~c b~d c~d');
const TRIANGLE = graphOf('a~b b~c a~c');

const warningsOn = (text) => {
  const notes = [];
  parse(text, {}, notes);
  return notes.filter((note) => note.startsWith('warning: '));
};

describe('with no parameter', () => {
  it.each([
    contacts((t, a, b) => `${1700000000 + 20 * t}\t${a}\t${b}`),
    contacts((t, a, b) => `${20 * t} ${a} ${b} 3B 3A`),
    contacts((t, a, b) => `2020-03-01 12:0${t}:00 ${a} ${b}`),
    contacts((t, a, b) => `Thu 12 Oct 2017 07:0${t}:00,${a},${b}`),
    contacts((t, a, b) => `${20200301 + t};${a};${b}`),
    contacts((t, a, b) => `0.${t}5 ${a} ${b}`),
    `# time,source,target\n${contacts((t, a, b) => `${t},${a},${b}`)}`,
    `time_step,user1_id,user2_id\n${contacts((t, a, b) => `${t},${a},${b}`)}`,
    `day,case,contact\n${contacts((t, a, b) => `${t},${a},${b}`)}`,
    `start,end,id1,id2\n${contacts((t, a, b) => `${t},${t + 1},${a},${b}`)}`,
    `   source  target\n${contacts((t, a, b) => `${a}  ${b}`).replace(/^/gm, (_, at) => `${at / 5}  `)}`,
    contacts((t, a, b) => `${a} ${b} ${t}`),
    contacts((t, a, b) => `${a} ${b} ${20 * t} ${20 * t + 20}`),
    '1 2 5\n2 3 1\n3 4 2\n4 1 7',
    '1 2 1\n2 3 1\n3 4 1\n1 4 1',
    '1 2 3 0.5\n2 3 1 0.1\n3 4 7 2.5\n4 1 2 1.5',
    '1,2,0.5\n2,3,\n3,4,NA\n4,1,1.5',
    '1\t\t2\n2\t3\n3\t\t4\n4\t1',
    'from,to\n1,2\n2,3\nfrom,to\n3,4\n4,1',
    '1,2.0\n2,3.0\n3,4.0\n4,1.0',
    '1 2 4\n2 1 3\n3 2 4\n4 3 1',
    '1: 2 4\n2: 3\n3: 4',
    '1,2,4\n2,3,\n3,4,\n4,,',
  ])('finds the ring in %j', (text) => {
    expect(graphIn(text)).toEqual(RING);
  });

  it.each([
    ['0.0 1.0 1.0 0.0\n1.0 0.0 0.0 1.0\n1.0 0.0 0.0 1.0\n0.0 1.0 1.0 0.0', SQUARE],
    ['0,2,3,0\n2,0,0,5\n3,0,0,1\n0,5,1,0', SQUARE],
    ['0;0,5;2;0\n0;0;0;1,5\n0;0;0;1\n0;0;0;0', SQUARE],
    ['"","V1","V2","V3","V4"\n"1",0,1,1,0\n"2",1,0,0,1\n"3",1,0,0,1\n"4",0,1,1,0', SQUARE],
    ['"","a","b","c","d"\n"a",0,1,1,0\n"b",1,0,0,1\n"c",1,0,0,1\n"d",0,1,1,0', LETTERS],
    ['d c b a\na 0 1 1 0\nb 1 0 0 1\nc 1 0 0 1\nd 0 1 1 0', LETTERS],
    [',a,b,c,d\na,,TRUE,TRUE,FALSE\nb,,,FALSE,TRUE\nc,,,,TRUE\nd,,,,', LETTERS],
    ['0 1 0\n1 0 0\n0 0 0', graphOf('1~2', '3')],
    ['1 2 3 4\n2 1 3\n3 1 2\n4 1', graphOf('1~2 1~3 1~4 2~3')],
    ['a b c\nb c\nc\nd', graphOf('a~b b~c a~c', 'd')],
    ['1 2 3\n2 3 1\n3 1 2', graphOf('1~2 2~3 1~3')],
    ['from,to,weight\na,b,1\na,c,0\nb,c,2', graphOf('a~b b~c')],
    ['infector,infectee\nc1,c2\nc2,c3\nc3,c1', graphOf('c1~c2 c2~c3 c1~c3')],
    ['who,whom\nc1,c2\nc2,c3', graphOf('c1~c2 c2~c3')],
    ['v1 v2\nv3 v4', graphOf('v1~v2 v3~v4')],
    ['i j\nj k', graphOf('i~j j~k')],
    ['0,1\na,b\nb,c\nc,a', TRIANGLE],
    ['a b unknown\nb c 2\nc a 3', TRIANGLE],
    ['sep=;\na;b\nb;c\nc;a', TRIANGLE],
    ['1 101 5\n1 102 3\n2 101 4', graphOf('1~101 1~102 2~101')],
    ['a meets b\nb meets c\nc meets a', TRIANGLE],
    ['a b 0,5\nb c 1,5\nc a 0,1', TRIANGLE],
    ['a,b,"two\nlines, and a comma"\nb,c,\nc,a,x', TRIANGLE],
    ['Ann Reed Bob Hill {}\nBob Hill Cy Moss {}', graphOf('Ann Reed~Bob Hill|Bob Hill~Cy Moss')],
    ['Ann Reed\tBob\t2\nBob\tCy de Moss\t1', graphOf('Ann Reed~Bob|Bob~Cy de Moss')],
    ["(0, 0) (1, 0) {}\n(0, 0) (0, 1) {'a': 1, 'b': 2}", graphOf('(0, 0)~(1, 0)|(0, 0)~(0, 1)')],
    ['"a\r\nb",c\r\nc,d\r\nd,"a\nb"', graphOf('a\nb~c c~d a\nb~d')],
    ['Andr\u00E9 b\nb c\nc Andre\u0301', graphOf('Andr\u00E9~b b~c Andr\u00E9~c')],
    ['"from","to"\nNA,"c1"\nNA,"c2"\n"c1","c3"\n"c2","c4"', graphOf('c1~c3 c2~c4')],
    ['1\t2\t5\n3\t\t5\n2\t4\t5\nNaN\t6\t5', graphOf('1~2 2~4', '3', '6')],
    ['% bip unweighted\n1 1\n1 2', graphOf('left 1~right 1|left 1~right 2')],
    ['%%MatrixMarket matrix array real symmetric\n3 3\n0\n1\n0\n0\n2\n0', graphOf('1~2 2~3')],
    ['%%MatrixMarket matrix coordinate real general\n3 3 2\n1 2 1\n1 3 0', graphOf('1~2', '3')],
    ['*Vertices 3 1\n*Matrix\n1 1', graphOf('1~2 1~3')],
    [
      'graph [ node [ id 1 label "x" ] node [ id 2 label "x" ] edge [ source 1 target 2 ] ]',
      graphOf('1~2'),
    ],
  ])('reads %j', (text, graph) => {
    expect(graphIn(text)).toEqual(graph);
  });

  it('tells small times from people by the loops that they would give', () => {
    const generator = new Xoshiro(analysisStream('contacts'));
    const links = Array.from({ length: 600 }, () => {
      const person = generator.below(40);
      return [person, (person + 1 + generator.below(39)) % 40];
    });
    const text = links.map((link, i) => [i >> 4, ...link, generator.below(50)].join()).join('\n');
    expect(parse(text)).toEqual(parse(links.map((link) => link.join(' ')).join('\n')));
  });

  it.each([
    ['1 2 3\n3 4\n4 5 6 7\n7 1', /^3: this line has 4 fields .* Groups must be written as pairs/],
    ['a b c\nb c d\nc d a\nd a b\na b d\nb a c\nc a b', /columns 1 and 2, or in columns/],
    ['1 1 0 0 1\n1 0 1 0 0\n0 1 0 1 0\n0 0 1 1 1', /looks like a matrix, .* 4 rows of 5 columns/],
    [',E1,E2,E3\nAnn,1,0,1\nBob,0,1,1\nCy,1,0,0', /looks like a matrix/],
    ['1 0 1\n1 1\n0', /looks like a matrix/],
    ['2 -1 -1\n-1 1 0\n-1 0 1\n', /matrix/],
    ['0.1 2.5\n0.2 2.7\n0.3 3.1', /no two columns of names or whole numbers/],
    ['Ann Reed Bob {}\nBob Cy {}', /names have spaces/],
    ['a\tb,c\nb\ta\nc\ta', /^1: "b,c" looks like several nodes/],
    ['1;1\u00A0200\n1\u00A0200;2\n2;1', /separator of thousands/],
    ['source,target\nAnn,Bob\nLee, Cy,Di', /^3: this line has 3 fields, and the header has 2/],
    ['from to\nAnn Reed Bob Hill\nBob Hill Cy Moss', /source_column/],
    ['[1, 2]\n[2, 3]', /half of a pair of brackets/],
    ['a,b\n"b,c\nc,d\n"d",a', /^2: a quotation mark is never closed/],
    ['# 1\n2 5\n3 1\n# 2\n3 4\n# 3\n4 2', /LGL/],
    ['1 a\n2 b\n#\n1 2', /TGF/],
    ['{"nodes": [{"id": 1}], "links": []}', /JSON/],
    ['graph G {\n a -- b;\n}', /DOT/],
    ['<?xml version="1.0"?>\n<gexf version="1.2">', /GEXF/],
    ['c a graph\np edge 3 2\ne 1 2\ne 2 3', /DIMACS/],
    ['graph [\n node [ id 1 ]\n edge [ source 1 target 2 ]\n]', /^3: this edge names "2"/],
    ['graph [\n node [ id 1 ]\n node [ id 2', /^3: this "\[" is never closed/],
    ['<graphml><graph><node id="a"/>\n<node id="a"/></graph></graphml>', /^2: .* declared twice/],
    ['<graphml><graph/>\n<graph/></graphml>', /^2: a second graph/],
    ['<graphml><graph>\n<hyperedge/></graph></graphml>', /^2: a hyperedge/],
  ])('refuses %j', (text, message) => {
    expect(() => parse(text)).toThrow(message);
  });

  it.each([
    ['Ann Bob\nann Cy\nCy Ann', /"Ann" and "ann" look alike/],
    ['a 1\na 1.0\nb a', /"1" and "1.0" look alike/],
    ['01 2\n1 3', /"01" and "1" are taken as one node/],
    ['-1 2\n-1 3\n2 4', /-1 is taken as a node/],
    ['a,b\nNULL,c\nb,c\nNone,a', /a node is missing on 2 lines/],
    ['"a","b"\n"b","NA"', /"NA" is in quotes, so it is taken as a node/],
    ['from,to,weight\na,b,0\nb,c,1\nc,d,2', /"weight" is 0 on this line/],
    ['0,1,2\n1,2,2\n2,3,7\n3,4,5', /pandas writes such a header/],
    ['0 9 3 4\n9 0 5 6\n3 5 0 7\n4 6 7 0', /every node is linked to every other/],
  ])('reads %j with a warning', (text, message) => {
    expect(warningsOn(text)).toEqual([expect.stringMatching(message)]);
  });
});

describe('a file that could be either of two things', () => {
  const columns = (source_column, target_column) => ({ source_column, target_column });

  it.each([
    ['20 1 2\n20 1 3\n20 1 4', columns('2', '3'), graphOf('1~2 1~3 1~4')],
    ['x,y,z\n1,1,2\n1,2,3\n2,2,1', columns('Z', 'y'), graphOf('1~2 2~3')],
    ['patient,visitor\nAnn,Bob\nBob,Cy', { header: true }, graphOf('Ann~Bob Bob~Cy')],
    ['Di,Eve\nAnn,Bob\nBob,Cy', { header: false }, graphOf('Di~Eve Ann~Bob Bob~Cy')],
    ['9 4\n1 2\n2 3\n3 4\n4 1', { header: true }, RING],
    ['4 4 4\n1 2 1\n2 3 1\n3 4 1\n4 1 1', { header: true }, RING],
    ['4\n1 2\n2 3\n3 4\n4 1', { header: true }, RING],
    ['1 2 4\n3 2 4\n4 1', { format: 'adjacency-list' }, RING],
    ['1 1 0 0\n0 1 1 0\n0 0 1 1\n1 0 0 1', { format: 'adjacency-matrix' }, RING],
    ['0 1 5\n2 0 3\n1 2 0', { format: 'edge-list' }, graphOf('0~1 0~2 1~2')],
    ['0 1 2 3\n1 0 1 0\n2 1 0 1\n3 0 1 0', { header: true }, graphOf('1~2 2~3')],
  ])('%j is refused, and %j settles it', (text, options, graph) => {
    expect(() => parse(text)).toThrow(new RegExp(Object.keys(options)[0]));
    expect(graphIn(text, options)).toEqual(graph);
  });

  it('is shown as it was understood', () => {
    expect(() => parse('# contacts\n20,1,2\n20,1,3\n20,1,"a b"')).toThrow(
      [
        'Its first lines, split by commas:',
        '  column  1     2    3',
        '  line 2  "20"  "1"  "2"',
        '  line 3  "20"  "1"  "3"',
        '  line 4  "20"  "1"  "a b"',
      ].join('\n'),
    );
  });

  it.each([
    ['a,b\n1,2', { source_column: 'a' }, /target_column is missing/],
    ['a,b\n1,2', columns('1', '3'), /target_column is 3, but the file has 2 columns/],
    ['a,b\n1,2', columns('0', '1'), /numbered from 1/],
    ['a,b\n1,2', columns('a', '1'), /both column 1/],
    ['case,contact\n1,2', columns('case', 'contcat'), /Did you mean "contact"/],
    ['1,2\n2,3', columns('a', 'b'), /No header/],
    ['0 1 1 0\n1 0 1 0', { format: 'adjacency-matrix', header: false }, /one row and one column/],
    ['*Vertices 2\n*Edges\n1 2', { format: 'edge-list' }, /say that it is pajek/],
    ['*Vertices 2\n*Edges\n1 2', { header: true }, /header has no meaning for the format pajek/],
  ])('%j is refused with %j', (text, options, message) => {
    expect(() => parse(text, options)).toThrow(message);
  });
});
