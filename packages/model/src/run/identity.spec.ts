import { expect, it } from 'vitest';
import { toy } from '../../test/toy-model.js';
import { blockKey, pointId } from './identity.js';
import { blockStream, substrateStream } from '../random/streams.js';
import { runShard } from './shard.js';

it('identifies a point by its model, version and values, in any order', () => {
  const id = pointId(toy, { a: 0.3, b: 1 });
  expect(pointId(toy, { b: 1, a: 0.3 })).toBe(id);
  const others = [
    pointId(toy, { a: 0.1 + 0.2, b: 1 }),
    pointId(toy, { a: '0.3', b: 1 }),
    pointId({ ...toy, version: 2 }, { a: 0.3, b: 1 }),
    pointId({ ...toy, name: 'other' }, { a: 0.3, b: 1 }),
  ];
  expect(new Set([id, ...others]).size).toBe(5);
});

it('gives each seed, point, block and substrate a stream of its own', () => {
  const firsts = [1, 2].flatMap((seed) =>
    [0, 1].flatMap((x) =>
      [0, 1].flatMap((block) => [
        blockStream(blockKey(toy, { x }, seed), block)(),
        substrateStream(toy, { x }, seed, block)(),
      ]),
    ),
  );
  expect(new Set(firsts).size).toBe(16);
});

it('rejects a tally that is not in the shape that its model declares', () => {
  const shard = {
    points: [{ width: 2, noise: 1, kind: 'plain', x: 0 }],
    firstBlock: 0,
    blockCount: 1,
  };
  expect(() => runShard({ ...toy, tallyShape: () => ({ sum: 3 }) }, 1, shard)).toThrow(
    'has 2 values of sum in place of 3',
  );
});
