import { expect, it } from 'vitest';
import { ProgressTracker } from './progress-tracker.js';

it('forecasts from the cost that is left and the recent rate', () => {
  const tracker = new ProgressTracker();
  const points = [{ request: { replicasPerBlock: 10 }, seconds: 1 }];
  const shard = { batch: { points, substrate: { seconds: 0 } }, points, blockCount: 1 };
  const after = (shards) => ({
    blocks: 2000,
    blocksFound: 1000,
    blocksDone: 1000 + shards,
    replicas: 20_000,
    replicasDone: 10_000 + 10 * shards,
    seconds: 1000,
    secondsDone: shards,
  });
  tracker.restart(0);
  expect(tracker.read(after(0), 500, true)).toMatchObject({
    fraction: 0.5,
    secondsLeft: undefined,
  });
  for (let i = 1; i <= 100; i++) tracker.count(shard, '', 1000 * i);
  expect(tracker.read(after(100), 100_000, true)).toMatchObject({
    fraction: 0.55,
    replicasPerSecond: 10,
    secondsLeft: 900,
  });
  for (let i = 1; i <= 400; i++) tracker.count(shard, '', 100_000 + 250 * i);
  expect(tracker.read(after(500), 200_000, true)).toMatchObject({
    replicasPerSecond: 40,
    secondsLeft: 125,
  });
  expect(tracker.read(after(500), 200_000, false).secondsLeft).toBeUndefined();
});
