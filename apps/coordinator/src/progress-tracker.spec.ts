import { expect, it } from 'vitest';
import { ProgressTracker } from './progress-tracker.js';

it('forecasts from the cost that is left and the recent rate', () => {
  const tracker = new ProgressTracker(
    { blocks: 2000, blocksDone: 1000, replicas: 20_000, replicasDone: 10_000 },
    1000,
  );
  const shard = { requests: [{ replicasPerBlock: 10 }], blockCount: 1, seconds: 1 };
  tracker.restart(0);
  expect(tracker.read(500, true)).toMatchObject({ fraction: 0.5, secondsLeft: undefined });
  for (let i = 1; i <= 100; i++) tracker.count(shard, 1000 * i);
  expect(tracker.read(100_000, true)).toMatchObject({
    fraction: 0.55,
    replicasPerSecond: 10,
    secondsLeft: 900,
  });
  for (let i = 1; i <= 400; i++) tracker.count(shard, 100_000 + 250 * i);
  expect(tracker.read(200_000, true)).toMatchObject({
    replicasDone: 15_000,
    replicasPerSecond: 40,
    secondsLeft: 125,
  });
  expect(tracker.read(200_000, false).secondsLeft).toBeUndefined();
});
