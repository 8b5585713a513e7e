import { analysisStream, Xoshiro } from '@episweep/model';
import { nodeCount } from '@episweep/space';
import { build } from '@episweep/space/test';
import { expect, it } from 'vitest';
import { Contagion } from './contagion.js';

const generator = () => new Xoshiro(analysisStream('contagion'));

function infectedOf({ infected }) {
  const copy = new Int32Array(infected.count);
  infected.save(copy);
  return [...copy].map((node) => node - 1);
}

// The second network has nodes without links.
const NETWORKS = [
  build({ network: 'barabasi-albert', nodes: 2000, links: 2 }),
  build({ network: 'erdos-renyi', nodes: 300, degree: 2 }),
];

it.each([
  { lambda: 0.3, d: 0, diffusion: 'simple' },
  { lambda: 0.1, d: 3, diffusion: 'biased' },
  { lambda: 1.5, d: 1, diffusion: 'simple', process: 'contact' },
])('runs the same epidemic on a copy of the graph and on the shared one, at %j', (rules) => {
  for (const network of NETWORKS) {
    const [copied, shared] = [Infinity, 0].map((mostCopyBytes) => {
      const contagion = new Contagion(network, rules, generator(), {}, mostCopyBytes);
      for (let node = 0; node < nodeCount(network); node++) contagion.infected.add(node);
      expect(contagion.advance(30)).toBe(true);
      return [infectedOf(contagion), contagion.sums];
    });
    expect(shared).toEqual(copied);
    expect(copied[1][4]).toBeGreaterThan(nodeCount(network));
  }
});

it('reports each node that it infects, also when a batch has steps that are looked up again', () => {
  const reached = new Set();
  const rules = { lambda: 0.05, d: 5, diffusion: 'simple' };
  const contagion = new Contagion(NETWORKS[0], rules, generator(), {
    source: 0,
    reached: (node) => reached.add(node),
  });
  contagion.infected.add(0);
  let [before, fresh] = [[0], 0];
  for (let until = 1; until <= 100; until++) {
    reached.clear();
    contagion.advance(until);
    const now = infectedOf(contagion);
    const newly = now.filter((node) => !before.includes(node));
    expect(newly.filter((node) => !reached.has(node))).toEqual([]);
    expect(now).toContain(0);
    [before, fresh] = [now, fresh + newly.length];
  }
  expect(fresh).toBeGreaterThan(300);
});
