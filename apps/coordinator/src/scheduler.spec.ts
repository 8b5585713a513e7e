import fc from 'fast-check';
import { expect, it } from 'vitest';
import { MAX_TRIES, WorkerState, Scheduler } from './scheduler.js';

const LEASE_MS = 60_000;

function setUp(count, shape = {}) {
  const scheduler = new Scheduler(LEASE_MS);
  const shards = Array.from({ length: count }, (_, firstBlock) => ({
    requests: ['p'],
    firstBlock,
    blockCount: 1,
    seconds: 1,
    bytes: 10,
    ...shape,
  }));
  scheduler.startRound([{ key: '', seconds: count, shards: () => shards.values() }]);
  const join = (threads = 1, nowMs = 0, memoryBytes = 1000) => {
    const cancelled = [];
    const worker = new WorkerState('worker', threads, memoryBytes, {
      assign: () => undefined,
      cancel: (task) => cancelled.push(task.shard.firstBlock),
    });
    scheduler.join(worker, nowMs);
    scheduler.assignShards(nowMs);
    return Object.assign(worker, { cancelled });
  };
  return { scheduler, join };
}

const inHand = (worker) => [...worker.held.values()].map(({ shard }) => shard.firstBlock);
const first = (worker) => [...worker.held.values()][0];

it('assigns one shard a thread, as far as memory allows', () => {
  const { join } = setUp(10);
  expect([inHand(join(3)), inHand(join(3, 0, 25)), inHand(join(3, 0, 5))]).toEqual([
    [0, 1, 2],
    [3, 4],
    [5],
  ]);
});

it('never counts a lost worker as a try', () => {
  const { scheduler, join } = setUp(1);
  for (let i = 0; i < 3 * MAX_TRIES; i++) scheduler.leave(join());
  expect(first(join()).failedOn).toEqual([]);
});

it('tries a failing shard on other workers first, and then gives it up', () => {
  const { scheduler, join } = setUp(1);
  const [a, b] = [join(), join()];
  const fail = (worker) => [scheduler.failed(worker, first(worker)), scheduler.assignShards(0)][0];
  expect([fail(a), inHand(a), inHand(b)]).toEqual([false, [], [0]]);
  expect([fail(b), fail(a), scheduler.done]).toEqual([false, true, true]);
});

it('narrows a failure down to its point', () => {
  const { scheduler, join } = setUp(1, { requests: ['a', 'b', 'bad', 'd', 'e'] });
  const worker = join();
  const fates = {};
  for (; !scheduler.done; scheduler.assignShards(0)) {
    const task = first(worker);
    const { requests } = task.shard;
    if (!requests.includes('bad')) scheduler.finished(worker, task, 0);
    else if (!scheduler.failed(worker, task)) continue;
    for (const name of requests) fates[name] = requests.includes('bad') ? 'given up' : 'done';
  }
  expect(fates).toEqual({ a: 'done', b: 'done', bad: 'given up', d: 'done', e: 'done' });
});

it('reissues the shards of a silent worker, and still takes its answer', () => {
  const { scheduler, join } = setUp(1);
  const frozen = join(2);
  const other = join(1, LEASE_MS);
  expect(scheduler.expire(LEASE_MS)).toEqual([]);
  expect(scheduler.expire(LEASE_MS + 1)).toEqual([frozen]);
  scheduler.assignShards(LEASE_MS + 1);
  expect(inHand(other)).toEqual([0]);
  scheduler.heard(frozen, 2 * LEASE_MS);
  scheduler.finished(frozen, first(frozen), 2 * LEASE_MS);
  expect([scheduler.done, other.cancelled, inHand(other)]).toEqual([true, [0], []]);
});

it('copies a straggler at the end, and only once it is late', () => {
  const { scheduler, join } = setUp(2);
  const [slow, quick] = [join(), join()];
  scheduler.finished(quick, first(quick), 4000);
  scheduler.copyStragglers(11_000);
  expect(inHand(quick)).toEqual([]);
  scheduler.copyStragglers(13_000);
  scheduler.finished(quick, first(quick), 17_000);
  expect([scheduler.done, slow.cancelled]).toEqual([true, [0]]);
});

it('settles every shard exactly once, whatever the workers do', () => {
  const event = fc.tuple(
    fc.constantFrom('join', 'leave', 'finish', 'fail', 'beat', 'wait'),
    fc.nat(),
  );
  const property = fc.property(fc.array(event, { maxLength: 80, size: 'max' }), (events) => {
    const { scheduler, join } = setUp(12);
    const settled = [];
    let nowMs = 0;
    const act = (kind, worker, pick) => {
      const task = [...worker.held.values()][pick % worker.held.size];
      if (kind === 'leave') return scheduler.leave(worker);
      scheduler.heard(worker, nowMs);
      if (task && kind === 'finish') scheduler.finished(worker, task, nowMs);
      if (task && (kind === 'finish' || (kind === 'fail' && scheduler.failed(worker, task))))
        settled.push(task.shard.firstBlock);
    };
    const tick = (ms) => {
      scheduler.expire((nowMs += ms));
      scheduler.assignShards(nowMs);
      scheduler.copyStragglers(nowMs);
      for (const { held, threads } of scheduler.workers)
        expect(held.size).toBeLessThanOrEqual(threads);
    };
    for (const [kind, pick] of events) {
      const workers = [...scheduler.workers];
      if (kind === 'join' || workers.length === 0) join(1 + (pick % 3), nowMs);
      else if (kind !== 'wait') act(kind, workers[pick % workers.length], pick);
      tick(kind === 'wait' ? 0.6 * LEASE_MS : 100);
    }
    // Everybody falls silent, and one sound worker must be able to finish alone.
    tick(2 * LEASE_MS);
    const last = join(1, nowMs);
    for (let i = 0; i < 12; i++, tick(1)) act('finish', last, 0);
    expect([scheduler.done, settled.sort((a, b) => a - b)]).toEqual([true, [...Array(12).keys()]]);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

it('keeps workers to their own networks, counts each once, and shares the last one out', () => {
  const { scheduler, join } = setUp(0);
  const queuesOf = (counts) =>
    Object.entries(counts).map(([key, count]) => ({
      key,
      seconds: count,
      shards: () =>
        Array(count)
          .fill({ requests: ['p'], seconds: 1, bytes: 610, lasting: { key, bytes: 600 } })
          .values(),
    }));
  const keys = (worker) => [...worker.held.values()].map(({ shard }) => shard.lasting.key).join('');
  const finishAll = (...workers) => {
    for (const worker of workers)
      for (const task of [...worker.held.values()]) scheduler.finished(worker, task, 0);
  };
  scheduler.startRound(queuesOf({ a: 8, b: 2, c: 2 }));
  const [x, y] = [join(2), join(2)];
  const history = [];
  for (; !scheduler.done; scheduler.assignShards(0)) {
    history.push(`${keys(x)} ${keys(y)}`);
    finishAll(x, y);
  }
  expect(history).toEqual(['aa bb', 'aa cc', 'aa aa']);

  scheduler.startRound(queuesOf({ d: 2, c: 2, a: 2 }));
  scheduler.leave(x);
  scheduler.assignShards(0);
  expect(keys(y)).toBe('aa');
});
