import { toy } from '@episweep/model/test';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { campaignOf, firstRound } from '../test/in-memory.js';
import { MemoryStore } from './in-memory.js';
import { ShardPlan } from './shards.js';

const namesOf = (shard) =>
  shard.requests.flatMap(({ key }) =>
    Array.from({ length: shard.blockCount }, (_, i) => `${key}/${shard.firstBlock + i}`),
  );

it('covers each missing block once, and never mixes substrates', () => {
  const property = fc.property(
    fc.integer({ min: 1, max: 300 }),
    fc.array(fc.nat(), { maxLength: 100 }),
    (replicas, done) => {
      const round = firstRound(
        campaignOf(toy, { replicas, parameters: { noise: [0, 1, 2, 3], x: [0, 0.5, 1] } }),
      );
      const all = round.flatMap(({ key, blocks }) =>
        Array.from({ length: blocks }, (_, block) => ({ key, block })),
      );
      const store = new MemoryStore();
      for (const index of done) store.add(all[index % all.length]);

      const shards = [...new ShardPlan(toy, round, store).shards()];
      const missing = all.filter(({ key, block }) => !store.has(key, block));
      expect(shards.flatMap(namesOf).sort()).toEqual(
        missing.map(({ key, block }) => `${key}/${block}`).sort(),
      );
      for (const { requests } of shards) {
        expect(new Set(requests.map(({ parameters }) => Math.max(1, parameters.noise))).size).toBe(
          1,
        );
      }
    },
  );
  fc.assert(property, { seed: 1, numRuns: 60 });
});

it('forecasts the shards that it then makes', () => {
  const round = firstRound(
    campaignOf(toy, { replicas: 12_345, parameters: { noise: [1, 2], x: [0, 0.5, 1] } }),
  );
  const plan = new ShardPlan(toy, round);
  const shards = [...plan.shards()];
  expect(shards).toHaveLength(plan.shardCount);
  expect(shards.reduce((sum, { seconds }) => sum + seconds, 0)).toBeCloseTo(plan.seconds, 6);
  expect(Math.max(...shards.map(({ bytes }) => bytes))).toBe(plan.largestBytes);
});

it('makes shards only when asked, however many replicas there are', () => {
  const round = firstRound(campaignOf(toy, { replicas: 1e9, parameters: { x: 0 } }));
  let lookups = 0;
  const plan = new ShardPlan(toy, round, { count: () => 0, has: () => ++lookups < 0 });
  expect(plan.shardCount).toBe(500_000);
  expect(plan.shards().next().value).toMatchObject({ firstBlock: 0, blockCount: 200 });
  expect(lookups).toBeLessThan(1000);
});

it('splits the points of a substrate to bound memory', () => {
  const heavy = { ...toy, cost: () => ({ seconds: 1e-6, bytes: 40e6 }) };
  const round = firstRound(
    campaignOf(heavy, { replicas: 10, parameters: { noise: 2, x: [0, 0.1, 0.2, 0.3, 0.4] } }),
  );
  expect([...new ShardPlan(heavy, round).shards()].map(({ requests }) => requests.length)).toEqual([
    2, 2, 1,
  ]);
});
