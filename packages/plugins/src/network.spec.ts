import { join } from 'node:path';
import { runShard } from '@episweep/model';
import { scratch } from '@episweep/model/test';
import { loadCampaign, StudyLoop } from '@episweep/study';
import { expect, it } from 'vitest';
import { loadPlugin } from './load.js';

const MODEL = `import { defineNetworkModel } from 'episweep';
export default defineNetworkModel({
  name: 'count',
  parameters: {},
  replicasPerBlock: () => 1,
  tables: { points: { ends: 'Ends of links', triangles: 'Triangles', heaviest: 'Most weight out of a node' } },
  replica(_, random, tally, { network }) {
    const around = (node) => Array.from({ length: network.degree(node) }, (_, i) => network.neighbour(node, i));
    for (let node = 0; node < network.nodes; node++) {
      tally.ends[0] += network.degree(node);
      tally.triangles[0] += around(node).flatMap(around).filter((far) => around(far).includes(node)).length / 6;
      tally.heaviest[0] = Math.max(tally.heaviest[0], around(node).reduce((sum, _, i) => sum + network.weight(node, i), 0));
    }
  },
});`;

const LINKS = 'from,to,weight\na,b,0.5\na,c,2\nb,c,1\nc,d,0.25\n';

function count(parameters, model = MODEL) {
  const dir = scratch({
    'm.ts': model,
    'links.csv': LINKS,
    'c.yaml': `model: ./m.ts\nparameters: { ${parameters} }`,
  });
  const campaign = loadCampaign(join(dir, 'c.yaml'), {
    catalogue: [],
    loadModule: loadPlugin,
    warn: () => undefined,
  });
  const shard = {
    points: [new StudyLoop(campaign).round[0].parameters],
    firstBlock: 0,
    blockCount: 1,
  };
  const [{ tally }] = runShard(campaign.model, 1, shard, {
    readInput: () => campaign.inputs[0].content,
  });
  return Object.values(tally).map(([value]) => Number(value.toFixed(9)));
}

it.each([
  ['network: square, size: 5', [100, 0, 4]],
  ['network: triangular, size: 5', [150, 50, 6]],
  ['network: complete, nodes: 6', [30, 20, 5]],
  ['network: file, path: links.csv', [8, 1, 3]],
  ['network: file, path: links.csv, weight_column: weight, directed: true', [8, 1, 2.5]],
])('gives a module %s', (parameters, counts) => expect(count(parameters)).toEqual(counts));

it('refuses an impossible network, a taken name, and a neighbour that does not exist', () => {
  expect(() => count('network: honeycomb, size: 5')).toThrow('size must be even');
  expect(() => count('network: ring', MODEL.replace('{},', "{ size: { type: 'real' } },"))).toThrow(
    "size is one of the network's parameters",
  );
  expect(() =>
    count('network: ring', MODEL.replace('neighbour(node, i)', 'neighbour(node, i + 1)')),
  ).toThrow(/m.ts:\d+: node 0 has no neighbour 2/);
});
