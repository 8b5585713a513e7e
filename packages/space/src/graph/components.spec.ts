import fc from 'fast-check';
import { expect, it } from 'vitest';
import { BreadthFirstSearch, componentsOf } from './components.js';
import { fromEnds } from './graph.js';

it('finds the components that searches from each node find', () => {
  const links = fc.array(fc.tuple(fc.nat(39), fc.nat(39)), { maxLength: 50, size: 'max' });
  const property = fc.property(links, (pairs) => {
    const graph = fromEnds(40, Int32Array.from(pairs.flat()));
    const breadthFirst = new BreadthFirstSearch(graph);
    const sizes = Array.from({ length: 40 }, (_, node) =>
      breadthFirst.distances[node] < 0 ? breadthFirst.search(node) : 0,
    );
    expect(componentsOf(graph)).toEqual({
      count: sizes.filter(Boolean).length,
      largestSize: Math.max(...sizes),
      largestRoot: sizes.indexOf(Math.max(...sizes)),
    });
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});
