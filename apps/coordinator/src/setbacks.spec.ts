import { expect, it } from 'vitest';
import { inHand, namesIn, setUp, tasksOf } from '../test/scheduling.js';
import { MAX_TRIES, MOST_FAILED_BLOCKS, MOST_SLOWLY_FAILED_BLOCKS } from './setbacks.js';
import { RETURN_MS } from './suspicion.js';

const failedNames = (failures) =>
  failures.map(({ request, block }) => `${request.point.x}/${block}`);

it('tries a failing block on other workers first, and then gives it up', () => {
  const { scheduler, join, failures } = setUp({});
  const [a, b] = [join(), join()];
  const holders = [];
  for (let worker; (worker = [a, b].find(({ held }) => held.size > 0)); scheduler.assignShards(0)) {
    holders.push(worker);
    scheduler.failed(worker, tasksOf(worker)[0], 'broken', 0);
  }
  expect([holders.length, holders[0], holders[1]]).toEqual([MAX_TRIES, a, b]);
  expect(failures).toMatchObject([{ block: 0, error: 'broken', endsPoint: false }]);
});

/** Has one worker run everything, with an error on each shard that holds a bad block. */
function runWithErrors(work, isBad, failureMs = 0) {
  const { scheduler, join, finish, failures } = setUp(work);
  const result = { done: [], errors: 0, failures };
  for (const worker = join(2); worker.held.size > 0; scheduler.assignShards(0)) {
    const [task] = tasksOf(worker);
    if (!namesIn(task.shard).some(isBad)) result.done.push(...finish(worker));
    else {
      result.errors++;
      scheduler.failed(worker, task, 'broken', failureMs);
    }
  }
  return result;
}

it('loses only the one block on which a model throws', () => {
  const work = { points: 5, blocks: 1000, seconds: 0.001 };
  const { done, failures } = runWithErrors(work, (name) => name === '2/777');
  expect([done.length, failedNames(failures)]).toEqual([4999, ['2/777']]);
});

it('soon gives up a point on which a model always throws', () => {
  const work = { points: 3, blocks: 20_000, seconds: 0.001 };
  const { done, errors, failures } = runWithErrors(work, (name) => name.startsWith('1/'));
  expect([done.length, failures.length]).toEqual([40_000, MOST_FAILED_BLOCKS]);
  expect(errors).toBeLessThan(2 * MOST_FAILED_BLOCKS * MAX_TRIES);
});

it('gives up sooner where each try is slow, but not for a single block', () => {
  const work = { points: 3, blocks: 2000, seconds: 0.001 };
  const always = runWithErrors(work, (name) => name.startsWith('1/'), 60_000);
  expect([always.done.length, always.failures.length]).toEqual([4000, MOST_SLOWLY_FAILED_BLOCKS]);
  expect(runWithErrors(work, (name) => name === '1/7', 60_000).done).toHaveLength(5999);
});

it.each([
  ['the only block of a point', { points: 20, blocks: 1, seconds: 0.01 }, /^3\//, 1, 5],
  ['the same on large workers', { points: 200, blocks: 1, seconds: 3 }, /^3\//, 64, 7],
  ['every block of a point', { points: 8, blocks: 5000, seconds: 0.01 }, /^3\//, 8, 8],
  ['one block in 40,000', { points: 8, blocks: 5000, seconds: 0.01 }, /^3\/4321$/, 8, 8],
])('finds what kills its worker, and finishes the rest: %s', (_, work, killer, threads, most) => {
  const { scheduler, join, finish, failures } = setUp(work);
  const done = [];
  let [worker, deaths, nowMs] = [join(threads), 0, 0];
  while (worker.held.size > 0 || failures.length === 0) {
    const running = tasksOf(worker).slice(0, threads);
    if (running.some(({ shard }) => namesIn(shard).some((name) => killer.test(name)))) {
      expect(++deaths).toBeLessThanOrEqual(most);
      scheduler.lose(worker, nowMs);
      worker = join(threads, nowMs);
    } else if (running.length > 0) done.push(...finish(worker, nowMs));
    scheduler.heard(worker, (nowMs += 1000));
    scheduler.expire(nowMs);
    scheduler.assignShards(nowMs);
  }
  expect(failedNames(failures)).toEqual([expect.stringMatching(killer)]);
  expect(failures[0]).toMatchObject({
    endsPoint: true,
    error: expect.stringMatching(/killed its worker/),
  });
  const others = done.filter((name) => !name.startsWith('3/'));
  expect(new Set(others).size).toBe((work.points - 1) * work.blocks);
});

it.each([
  ['says goodbye', (scheduler, worker) => scheduler.leave(worker), {}],
  [
    'comes back as the same process',
    (scheduler, worker, nowMs) => scheduler.lose(worker, nowMs),
    { instance: 'one' },
  ],
  [
    'never promised a goodbye',
    (scheduler, worker, nowMs) => scheduler.lose(worker, nowMs),
    { instance: '' },
  ],
])('never blames a block whose worker %s', (_, end, traits) => {
  const { scheduler, join, failures } = setUp({});
  for (let nowMs = 0; nowMs < 20 * RETURN_MS; nowMs += RETURN_MS - 1) {
    scheduler.expire(nowMs);
    const worker = join(1, nowMs, traits);
    expect(inHand(worker)).toEqual(['0/0']);
    end(scheduler, worker, nowMs);
  }
  expect(failures).toEqual([]);
});

it('does not blame a block for a connection that ends after its worker has made a new one', () => {
  const { scheduler, join } = setUp({});
  const [old] = [0, 1].map(() => join(1, 0, { instance: 'one' }));
  expect([inHand(old), scheduler.lose(old, 0)]).toEqual([['0/0'], []]);
});

it('does not add up the deaths that befall different blocks of a sound point', () => {
  const { scheduler, join, finish, failures } = setUp({ blocks: 30 });
  const done = [];
  for (let nowMs = 0; done.length < 30; nowMs += 2 * RETURN_MS) {
    const worker = join(1, nowMs);
    done.push(...finish(worker, nowMs));
    scheduler.lose(worker, nowMs);
    scheduler.expire(nowMs + RETURN_MS);
  }
  expect([new Set(done).size, failures]).toEqual([30, []]);
});

it.each([1, 5])('blames no point for %i broken machines on which every worker dies', (broken) => {
  const { scheduler, join, finish, failures } = setUp({ points: 4, blocks: 300, seconds: 1 });
  const healthy = [join(2), join(2)];
  const done = [];
  for (let nowMs = 1000; done.length < 1200 && nowMs < 1e7; nowMs += 1000) {
    const doomed = Array.from({ length: nowMs <= 100_000 ? broken : 0 }, () => join(2, nowMs));
    for (const worker of doomed) {
      scheduler.lose(worker, nowMs + 100);
      scheduler.assignShards(nowMs + 100);
    }
    for (const worker of healthy) {
      scheduler.heard(worker, nowMs);
      if (nowMs % 10_000 === 0 && worker.held.size > 0) done.push(...finish(worker, nowMs));
    }
    scheduler.expire(nowMs);
  }
  expect([failures, new Set(done).size]).toEqual([[], 1200]);
});
