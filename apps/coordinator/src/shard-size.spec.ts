import { blocksIn } from '@episweep/model';
import { RESULT_BYTES } from '@episweep/study';
import { expect, it } from 'vitest';
import { inHand, setUp, tasksOf } from '../test/scheduling.js';

/** Has one worker of one thread do all the work, and gives its shards with their real times. */
function workAlone(work, factor = 1) {
  const { join, finish } = setUp(work);
  const shards = [];
  for (let [worker, nowMs] = [join(), 0]; worker.held.size > 0; finish(worker, nowMs, factor)) {
    const [{ shard }] = tasksOf(worker);
    shards.push({ shard, seconds: factor * shard.seconds, atSeconds: nowMs / 1000 });
    nowMs += 1000 * factor * shard.seconds;
  }
  return shards;
}

it('lets shards grow with the time worked, so that a stop loses little and few records are sent', () => {
  const shards = workAlone({ blocks: 100_000, seconds: 0.1 });
  for (const { seconds, atSeconds } of shards)
    expect(seconds).toBeLessThanOrEqual(1.25 * Math.min(60, Math.max(2, atSeconds / 10)) + 1e-9);
  expect(shards.flatMap(({ shard }) => shard.spans).length).toBeLessThan(100_000 / 300);
});

it('starts with one block of one point where the cost is unknown, and then goes by the real time', () => {
  const work = { points: 40, blocks: 200, model: { cost: undefined } };
  const [slow, quick] = [workAlone(work, 100), workAlone(work, 1e-4)];
  expect(slow.slice(0, 8).every(({ shard }) => shard.isSingle)).toBe(true);
  expect(quick[0].shard.isSingle).toBe(true);
  expect(quick.length).toBeLessThan(40);
});

it('divides the points of a round that has fewer blocks than there are free threads', () => {
  const shardsOn = (threads, substrateSeconds) => {
    const substrate = { key: () => ({}), cost: () => ({ seconds: substrateSeconds, bytes: 0 }) };
    const worker = setUp({ points: 8, blocks: 2, seconds: 1, model: { substrate } }).join(threads);
    return [worker.pieces, inHand(worker).length];
  };
  expect([shardsOn(2, 1), shardsOn(16, 1), shardsOn(64, 1)]).toEqual([
    [2, 16],
    [16, 16],
    [16, 16],
  ]);
  // Each part would pay for the substrate again, and gain next to nothing.
  expect(shardsOn(16, 100)).toEqual([2, 16]);
});

it.each([
  ['sums', { sum: 100_000 }],
  ['kept values', { values: { merge: 'keep', perReplica: 1000 } }],
])('bounds the size of a result of %s', (_, shape) => {
  for (const { shard } of workAlone({
    blocks: 20_000,
    seconds: 1e-4,
    model: { tallyShape: () => shape },
  })) {
    const { spans, blockCount, tallyBytes, keptBytes } = shard;
    expect(spans.length * (tallyBytes - keptBytes) + blockCount * keptBytes).toBeLessThanOrEqual(
      RESULT_BYTES,
    );
  }
});

it('merges the blocks of a tally that is larger than that bound', () => {
  const work = { blocks: 20_000, seconds: 0.01, model: { tallyShape: () => ({ sum: 1e6 }) } };
  expect(workAlone(work).length).toBeLessThan(400);
});

it('advances all groups together, so that a campaign which is cut down can use what was done', () => {
  const begun = workAlone({ blocks: 1e6, seconds: 1 }).slice(0, 2000);
  const blocks = begun.flatMap(({ shard }) => [...blocksIn(shard.spans)]);
  expect(blocks.reduce((a, b) => Math.max(a, b))).toBeLessThan(1.2 * blocks.length);
});
