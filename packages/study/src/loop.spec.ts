import { toy } from '@episweep/model/test';
import { expect, it } from 'vitest';
import { campaignOf, tablesOf } from '../test/in-memory.js';
import { MemoryStore } from './in-memory.js';
import { StudyLoop } from './loop.js';
import { RequestFactory } from './requests.js';

/** A kind of study that the loop has never heard of: each point doubles its replicas until it is precise. */
const doubling = {
  partNoun: 'point',
  tables: () => ({ doublings: [{ name: 'rounds', type: 'integer', description: '' }] }),
  start: (campaign) =>
    campaign.points.map(function* (point) {
      for (let rounds = 1; ; rounds++) {
        const requests = [new RequestFactory(campaign).forBlocks(point, 8 << rounds)];
        const answer = yield { requests, wantsEstimates: true };
        const rows = () => [
          { table: 'doublings', length: 1, columns: { rounds, isStopped: !answer } },
        ];
        if (!answer || answer[0].estimates.height_se < 0.01) return { requests, rows };
      }
    }),
};
const campaign = campaignOf(toy, { parameters: { noise: [0.1, 1], x: 0 } });

it('plays a new kind of study to its tables', () => {
  const { points, doublings } = tablesOf(campaign, new MemoryStore(), doubling);
  // An error of 0.01 takes noise² / 12 / 0.01² replicas: 8 and 833.
  expect(points.map(({ replicas }) => replicas)).toEqual([160, 1280]);
  expect(doublings.map(({ rounds }) => rounds)).toEqual([1, 4]);
});

it('stops a study that has not ended, and gives what it has asked for', () => {
  const { points, results } = new StudyLoop(campaign, doubling).conclude();
  expect(points.map(({ blocks }) => blocks)).toEqual([16, 16]);
  expect(results[0].rows()[0].columns.isStopped).toBe(true);
});
