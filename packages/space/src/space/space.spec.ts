import { analysisStream, buildSubstrate } from '@episweep/model';
import { describe, expect, it } from 'vitest';
import { build, parse } from '../../test/graphs.js';
import { unpack } from '../file/pack.js';
import { nameOf } from '../graph/network.js';
import { checkSpace } from './parameters.js';
import { buildSpace, spaceIn, spaceSubstrate } from './substrate.js';

const linksOf = (space, node) =>
  Array.from(
    { length: space.endLink(node) - space.firstLink(node) },
    (_, i) => space.firstLink(node) + i,
  );
const neighboursOf = (space, node) =>
  linksOf(space, node).map((link) => space.baseOf(node) + space.targets[link]);

describe.each([
  // The numbers of sites at one, two and three steps from a site are well known for each lattice.
  ['ring', [2, 2, 2]],
  ['square', [4, 8, 12]],
  ['triangular', [6, 12, 18]],
  ['honeycomb', [3, 6, 9]],
  ['moore', [8, 16, 24]],
  ['cubic', [6, 18, 38]],
])('the %s lattice', (network, shells) => {
  const spaceOf = (size) => buildSpace({ network, size }, analysisStream(''));

  it('has the right shells round every site, also across its edges', () => {
    const space = spaceOf(8);
    for (let site = 0; site < space.nodes; site++) {
      const reached = new Set([site]);
      const counts = shells.map(() => {
        const before = reached.size;
        for (const other of [...reached])
          for (const next of neighboursOf(space, other)) reached.add(next);
        return reached.size - before;
      });
      expect(counts).toEqual(shells);
    }
  });

  it.each(network === 'honeycomb' ? [4, 6] : [3, 4, 5])(
    'has two-way links of length 1 at size %i',
    (size) => {
      const space = spaceOf(size);
      for (let site = 0; site < space.nodes; site++) {
        const neighbours = neighboursOf(space, site);
        expect(new Set(neighbours).size).toBe(shells[0]);
        expect(neighbours.every((other) => neighboursOf(space, other).includes(site))).toBe(true);
        const squares = neighbours.map((other) => space.lattice.squareDistance(site, other)).sort();
        expect(squares).toEqual(neighbours.map((_, i) => (network === 'moore' && i >= 4 ? 2 : 1)));
      }
    },
  );
});

it.each([
  [{ network: 'honeycomb', size: 9 }, 'even'],
  [{ network: 'square', size: 8193 }, 'at most 8192'],
  [{ network: 'cubic', size: 407 }, 'at most 406'],
])('refuses %j', (parameters, cause) => expect(checkSpace(parameters).cause).toContain(cause));

it('builds the graph that the models for networks build, whatever a definition calls gamma', () => {
  const point = { network: 'ucm', nodes: 300, exponent: 2.5, k_min: 3, sample: 0, gamma: 0.1 };
  const { targets } = buildSubstrate({ substrate: spaceSubstrate }, 1, point);
  expect(targets).toEqual(build({ nodes: 300, gamma: 2.5 }).targets);
});

describe('a file with weights or directions', () => {
  /** Each link as `source>target weight`. */
  function linksIn(text, options, component = 'all') {
    const packed = parse(text, options);
    const point = { network: 'file', path: '', component };
    const built = buildSubstrate({ substrate: spaceSubstrate }, 1, point, () => packed);
    const space = spaceIn({ built }, point);
    const { inward, scale } = space.weights;
    return Array.from({ length: space.nodes }, (_, node) =>
      linksOf(space, node)
        .filter((link) => inward[link] > 0)
        .map(
          (link) =>
            `${nameOf(built, space.targets[link])}>${nameOf(built, node)} ${inward[link] / scale}`,
        ),
    )
      .flat()
      .sort();
  }
  const weighted = { weight_column: 'w' };

  it.each([
    ['i,j,w\na,b,0.1\na,b,0.2\nb,c,2', weighted, ['a>b 0.3', 'b>a 0.3', 'b>c 2', 'c>b 2']],
    ['i,j,w\na,b,1\nb,a,2', weighted, ['a>b 3', 'b>a 3']],
    ['i,j,w\na,b,1\nb,a,1\nb,c,2\nc,b,2', weighted, ['a>b 1', 'b>a 1', 'b>c 2', 'c>b 2']],
    ['i;j;w\na;b;0,5\nb;c;0\nb;b;7', weighted, ['a>b 0.5', 'b>a 0.5']],
    ['i,j,w\na,b,1\nb,a,2e-9', { ...weighted, directed: true }, ['a>b 1', 'b>a 2e-9']],
    ['a b\na b\nc b', { directed: true }, ['a>b 1', 'c>b 1']],
    ['3 1 2\n1 2 3', { weight_column: '1' }, ['1>2 3', '2>1 3', '2>3 1', '3>2 1']],
    ['target,source\na,b\nc,b', { directed: true }, ['b>a 1', 'b>c 1']],
  ])('reads %j with %j', (text, options, links) => expect(linksIn(text, options)).toEqual(links));

  it('keeps the weights of the largest component', () =>
    expect(
      linksIn('i,j,w\na,z,9\nb,c,1\nd,c,2', { ...weighted, directed: true }, 'largest'),
    ).toEqual(['b>c 1', 'd>c 2']));

  it('keeps the same graph and names as without them', () => {
    const text = 'i,j,w\na,b,1\nb,c,2';
    expect(unpack(parse(text, weighted))).toEqual(unpack(parse(text)));
  });

  it.each([
    ['i,j,w\na,b,1\nb,c,-1', weighted, '3: a weight must be a number from 0'],
    ['i,j,w\na,b,1\nb,c,', weighted, 'column 3 is empty'],
    ['i,j,w\na,b,1\nb,c,NA', weighted, 'column 3 has "NA"'],
    ['i,j,w\na,b,"1,200"', weighted, 'separator of thousands'],
    ['i,j,weight\na,b,1', { weight_column: 'wieght' }, 'weight'],
    ['i,j,w\n1,2,1', { weight_column: 'j' }, 'which holds nodes'],
    ['*Vertices 2\n*Arcs\n1 2', { directed: true }, 'no meaning for the format pajek'],
    ['0 1 0\n0 0 1\n1 0 0', { directed: true }, 'for edge lists'],
  ])('refuses %j with %j', (text, options, cause) =>
    expect(() => parse(text, options)).toThrow(cause),
  );
});
