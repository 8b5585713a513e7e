import { describe, expect, it } from 'vitest';
import { graphIn, parse, TEN } from '../../test/graphs.js';
import { range } from '../../test/network-files.js';

const textOf = (rows, delimiter = ',') => rows.map((row) => row.join(delimiter)).join('\n');

const warningsOn = (text, options = {}) => {
  const notes = [];
  parse(text, options, notes);
  return notes.filter((note) => note.startsWith('warning: '));
};

const NAMES = [...'abcdeg'];

/** The matrix of six nodes in a chain. */
const chain = (link, none) =>
  range(6).map((row) => range(6).map((column) => (Math.abs(row - column) === 1 ? link : none)));

const labelled = (rows, names = NAMES) =>
  textOf([['', ...names], ...rows.map((row, i) => [names[i], ...row])]);

const CHAIN = parse(labelled(chain(1, 0)));

describe('a matrix of marks', () => {
  it.each([
    ['Yes', 'No'],
    ['T', 'F'],
    ['x', ''],
    ['✓', 0],
    [0.5, 'Infinity'],
  ])('with %j and %j is the same network as with 1 and 0', (link, none) => {
    const text = labelled(chain(link, none));
    expect(parse(text)).toEqual(CHAIN);
    expect(warningsOn(text)).toEqual([]);
  });

  it.each([
    [chain(0, 'inf'), /both 0 and infinity/],
    [chain(1, 'x'), /a cross or tick among other entries/],
    [chain(1, -1), /-1 may mean that there is no link/],
    [chain('friend', 'stranger'), /"stranger" is not a number/],
  ])('is refused as a matrix if its meaning is not plain: %#', (rows, cause) => {
    for (const text of [labelled(rows), textOf(rows)]) {
      expect(() => parse(text)).toThrow(cause);
      expect(() => parse(text)).toThrow(/Write 1 for each link/);
    }
  });

  it('is refused if it is not square', () => {
    expect(() => parse(labelled(chain('x', '').slice(0, 4)))).toThrow(/looks like a matrix/);
  });

  it('is not seen in the lists of a complete graph, which are square', () => {
    const lists = NAMES.map((name) => [name, ...NAMES.filter((other) => other !== name)]);
    expect(graphIn(textOf(lists)).links).toHaveLength(15);
  });
});

describe('a row and a column of totals', () => {
  const degrees = [1, 2, 2, 2, 2, 1];
  const withLast = (totals, corner) => [
    ...chain(1, 0).map((row, i) => [...row, totals[i]]),
    [...totals, corner],
  ];

  it('are passed over, at either end', () => {
    const first = [[10, ...degrees], ...chain(1, 0).map((row, i) => [degrees[i], ...row])];
    expect(parse(labelled(first, ['Sum', ...NAMES]))).toEqual(CHAIN);
    expect(parse(labelled(withLast(degrees, ''), [...NAMES, 'Total']))).toEqual(CHAIN);
    expect(parse(textOf(withLast(degrees, 10)))).toEqual(parse(textOf(chain(1, 0))));
  });

  it('are refused if only their sums show them', () => {
    expect(() => parse(textOf(withLast(degrees, 0)))).toThrow(/Remove them if they are totals/);
  });

  it('are a node, with a warning, if only their label shows them', () => {
    const text = labelled(withLast([0, 0, 1, 0, 0, 0], 0), [...NAMES, 'Total']);
    expect(graphIn(text).links).toContain('Total~c');
    expect(warningsOn(text)).toEqual([expect.stringMatching(/"Total" is taken as a node/)]);
  });

  it('are not seen in a hub whose neighbours are linked in pairs', () => {
    const text = '0 1 0 0 1\n1 0 0 0 1\n0 0 0 1 1\n0 0 1 0 1\n1 1 1 1 0';
    expect(graphIn(text).links).toHaveLength(6);
  });
});

describe('a guessed edge list', () => {
  const columns = { source_column: '1', target_column: '2' };

  it('is refused if many of its lines are loops', () => {
    const text = 'a a\nb b\na a\na b\nb b\nb c';
    expect(() => parse(text)).toThrow(/equal on 67% of the lines.* source_column/);
    expect(graphIn(text, columns).links).toEqual(['a~b', 'b~c']);
  });

  it('may link each node to itself once', () => {
    expect(
      parse(
        TEN +
          textOf(
            range(10).map((node) => [node, node]),
            ' ',
          ),
      ),
    ).toEqual(parse(TEN));
  });

  it('is refused if it has very many columns', () => {
    const text = textOf(
      range(8).map((i) => [`p${i}`, `p${i + 1}`, ...range(30).map((j) => `w${j}`)]),
    );
    expect(() => parse(text)).toThrow(/32 columns.* source_column/);
    expect(graphIn(text, columns).links).toHaveLength(8);
  });

  it.each([
    ['0,1\n1,2\n1,3\n2,3', 'header', { header: false }],
    ['0\t1\n0\t2\n1\t2', 'header', { header: false }],
    [
      `0 1\n${textOf(
        range(12).map((i) => [i + 1, i + 2]),
        ' ',
      )}`,
      'header',
      { header: false },
    ],
    ['0 5 6\n1 4 7\n2 1 5\n3 0 7\n4 3 7\n5 0 6\n6 2 4\n7 0 7', 'source_column', columns],
  ])('%j has a warning that names %s, until that is set', (text, parameter, options) => {
    expect(warningsOn(text)).toEqual([expect.stringContaining(parameter)]);
    expect(warningsOn(text, options)).toEqual([]);
  });

  it.each([TEN, '0,1\n1,2\n1,0', '# links\n0\t1\n0\t2', '1 2 1\n2 3 3\n3 4 2\n1 4 1'])(
    '%j has no warning',
    (text) => {
      expect(warningsOn(text)).toEqual([]);
    },
  );
});

it('offers the format of an adjacency list for long lines of neighbours, and not that of a matrix', () => {
  const text = textOf(
    range(4).map((node) => [node, ...range(12 + node).map((i) => node + 1 + i)]),
    ' ',
  );
  expect(() => parse(text)).toThrow(/may not be single links.* "format: adjacency-list"/);
  expect(graphIn(text, { format: 'adjacency-list' }).links).toHaveLength(54);
});

describe('links between names, above links between numbers', () => {
  const NUMBERED = ['1 2', '2 3', '3 4', '4 5', '5 6', '6 7'];

  it.each([
    [['a b', 'b c', 'c d', 'd a'], ''],
    [['p q', 'r s'], ''],
    [['p q', 'u v'], ''],
    [['u v', 'v w'], ''],
    [['Ann Bob', 'Cy Di', 'Ed Flo'], ''],
    [['Ann Bob', 'Bob 1'], ''],
    [['Ann Bob'], ' 0.5'],
  ])('are not passed over as a header: %j', (named, weight) => {
    for (const delimiter of [' ', ',', '\t']) {
      const lines = [...named, ...NUMBERED].map((line) => line + weight);
      const text = lines.join('\n').replaceAll(' ', delimiter);
      expect(() => parse(text)).toThrow(/a header, or a link/);
      const quoted = text.replace(/[a-z]+/gi, '"$&"');
      expect(graphIn(quoted, { header: false }).links).toHaveLength(lines.length);
    }
  });

  it.each([
    ['u v', {}],
    ['patient visitor', {}],
    ['Contacts on a ward\npatient visitor', {}],
    ['Ward contacts\nsource target', {}],
    ['Ward contacts\npatient visitor', { header: true }],
    ['Ward contacts\npatient visitor', { source_column: 'patient', target_column: 'visitor' }],
  ])('are not seen in the header %j', (header, options) => {
    expect(graphIn([header, ...NUMBERED].join('\n'), options).links).toHaveLength(6);
  });
});
