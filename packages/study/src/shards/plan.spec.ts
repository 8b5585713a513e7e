import { blocksIn, GROUPS } from '@episweep/model';
import { toy } from '@episweep/model/test';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { campaignOf, firstRound } from '../../test/in-memory.js';
import { MemoryStore } from '../in-memory.js';
import { RequestFactory } from '../requests.js';
import { ShardPlan } from './plan.js';

const namesOf = ({ requests, spans }) =>
  requests.flatMap(({ key }) => Array.from(blocksIn(spans), (block) => `${key}/${block}`));

it('covers each missing block once, never mixes substrates, and shares each as far as it can', () => {
  const campaign = campaignOf(toy, { parameters: { noise: [1, 2, 3], x: [0, 0.5, 1] } });
  const factory = new RequestFactory(campaign);
  const property = fc.property(
    fc.array(fc.integer({ min: 1, max: 500 }), { minLength: 9, maxLength: 9 }),
    fc.array(fc.tuple(fc.nat(8), fc.nat(500), fc.integer({ min: 1, max: 3 })), { size: 'large' }),
    (blocks, done) => {
      const round = campaign.points.map((point, i) => factory.forBlocks(point, blocks[i]));
      const store = new MemoryStore();
      for (const [point, block, count] of done) store.add({ key: round[point].key, block, count });

      const plan = new ShardPlan(toy, round, store);
      const shards = [...plan.shards()];
      const stored = round.flatMap((request) =>
        namesOf({ requests: [request], spans: store.spans(request.key, request.blocks) }),
      );
      const all = round.flatMap(({ key, blocks: length }) =>
        Array.from({ length }, (_, block) => `${key}/${block}`),
      );
      expect([...shards.flatMap(namesOf), ...stored].sort().join()).toBe(all.sort().join());
      for (const { requests } of shards)
        expect(new Set(requests.map(({ parameters }) => parameters.noise)).size).toBe(1);
      for (const batch of plan.batches.filter(({ substrate }) => substrate.seconds > 0)) {
        const run = [...plan.shards([batch])].flatMap(({ spans }) => [...blocksIn(spans)]);
        expect(new Set(run).size).toBe(run.length);
      }
    },
  );
  fc.assert(property, { seed: 1, numRuns: 40 });
});

it('forecasts the shards that it then makes', () => {
  const round = firstRound(
    campaignOf(toy, { replicas: 12_345, parameters: { noise: [1, 2], x: [0, 0.5, 1] } }),
  );
  const plan = new ShardPlan(toy, round);
  const shards = [...plan.shards()];
  expect(shards.reduce((sum, { seconds }) => sum + seconds, 0)).toBeCloseTo(plan.seconds, 6);
  expect(Math.max(...shards.map(({ bytes }) => bytes))).toBe(plan.largestBytes);
});

it('needs no more spans and no larger journal, however many replicas there are', () => {
  const [few, many] = [10 * GROUPS, 1e9].map(
    (replicas) =>
      new ShardPlan(toy, firstRound(campaignOf(toy, { replicas, parameters: { x: 0 } }))),
  );
  const [{ spans, blockCount }, ...others] = many.shards();
  expect([spans.length, blockCount, others]).toEqual([GROUPS, 1e8, []]);
  expect(many.journalBytes).toBe(few.journalBytes);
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
