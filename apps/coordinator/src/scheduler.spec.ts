import fc from 'fast-check';
import { expect, it } from 'vitest';
import { inHand, LEASE_MS, namesIn, planOf, setUp, tasksOf } from '../test/scheduling.js';

it('keeps every thread supplied, as far as memory allows', () => {
  const { join } = setUp({ blocks: 7 });
  const workers = [1000, 25, 15].map((memoryBytes) => join(3, 0, { memoryBytes }));
  expect(workers.map(inHand)).toEqual([['0/0', '0/1', '0/2'], ['0/3', '0/4'], ['0/5']]);
});

it('runs everything else before a point that is too large for every worker', () => {
  const cost = ({ x }) => ({ seconds: 20 - x, bytes: x === 0 ? 1e12 : 10 });
  const { scheduler, join, finish } = setUp({ points: 3, model: { cost } });
  const worker = join(2);
  expect([finish(worker), finish(worker), inHand(worker)]).toEqual([['1/0'], ['2/0'], ['0/0']]);
  const large = join(1, 0, { memoryBytes: 2e12 });
  const small = join(1);
  scheduler.leave(worker);
  scheduler.assignShards(0);
  expect([inHand(small), inHand(large)]).toEqual([[], ['0/0']]);
});

it('sends the next shard before it is needed, but not near the end', () => {
  const { join, finish } = setUp({ blocks: 12 });
  const worker = join(2);
  const counts = [];
  for (; worker.held.size > 0; finish(worker)) counts.push(inHand(worker).length);
  expect(counts).toEqual([4, 4, 2, 2, 2, 2]);
});

it('reissues the shards of a silent worker, and still takes its answer', () => {
  const { scheduler, join, finish } = setUp({});
  const frozen = join(2);
  const other = join(1, LEASE_MS);
  expect(scheduler.expire(LEASE_MS)).toEqual([]);
  expect(scheduler.expire(LEASE_MS + 1)).toEqual([frozen]);
  scheduler.assignShards(LEASE_MS + 1);
  expect(inHand(other)).toEqual(['0/0']);
  scheduler.heard(frozen, 2 * LEASE_MS);
  finish(frozen, 2 * LEASE_MS);
  expect([other.cancelled, inHand(other)]).toEqual([['0/0'], []]);
});

it('copies a straggler at the end, and only once it is late', () => {
  const { scheduler, join, finish } = setUp({ blocks: 2, seconds: 1 });
  const [slow, quick] = [join(), join()];
  finish(quick, 4000, 4);
  scheduler.copyStragglers(11_000);
  expect(inHand(quick)).toEqual([]);
  scheduler.copyStragglers(13_000);
  expect([finish(quick, 17_000), slow.cancelled]).toEqual([['0/0'], ['0/0']]);
});

it('cuts the shard of a large worker that has left to fit a small one', () => {
  const { scheduler, join } = setUp({ blocks: 64 });
  scheduler.leave(join(64));
  expect(inHand(join(1))).toEqual(['0/0']);
});

it('gives a worker that cannot merge one shard of consecutive blocks for each thread', () => {
  const { scheduler, join, finish } = setUp({ blocks: 3000, seconds: 0.1 });
  scheduler.leave(join(4));
  const old = join(2, 0, { takesSpans: false, instance: '' });
  const done = [];
  for (; old.held.size > 0; done.push(...finish(old))) {
    expect(old.held.size).toBeLessThanOrEqual(2);
    expect(tasksOf(old).every(({ shard }) => shard.isConsecutive)).toBe(true);
  }
  expect([done.length, new Set(done).size]).toEqual([3000, 3000]);
});

it('settles every block exactly once, whatever the workers do', () => {
  const kind = fc.constantFrom('join', 'leave', 'die', 'finish', 'fail', 'beat', 'wait');
  const events = fc.array(fc.tuple(kind, fc.nat()), { maxLength: 80, size: 'max' });
  const work = fc.record({
    points: fc.integer({ min: 1, max: 3 }),
    blocks: fc.constantFrom(1, 5, 300),
    seconds: fc.constantFrom(0.01, 0.3, 10),
  });
  const property = fc.property(work, events, (size, history) => {
    const { scheduler, join, finish, failures } = setUp(size);
    const done = [];
    let nowMs = 0;
    const tick = (ms) => {
      scheduler.expire((nowMs += ms));
      scheduler.assignShards(nowMs);
      scheduler.copyStragglers(nowMs);
      for (const { pieces, traits } of scheduler.workers)
        expect(pieces).toBeLessThanOrEqual((traits.takesSpans ? 2 : 1) * traits.threads);
    };
    for (const [event, pick] of history) {
      const worker = [...scheduler.workers][pick % scheduler.workers.size];
      if (event === 'join' || !worker) join(1 + (pick % 3), nowMs, { takesSpans: pick % 5 > 0 });
      else if (event === 'leave') scheduler.leave(worker);
      else if (event === 'die') scheduler.lose(worker, nowMs);
      else if (event !== 'wait') {
        scheduler.heard(worker, nowMs);
        const [task] = tasksOf(worker);
        if (task && event === 'finish') done.push(...finish(worker, nowMs));
        if (task && event === 'fail') scheduler.failed(worker, task, 'broken', 0);
      }
      tick(event === 'wait' ? 0.6 * LEASE_MS : 100);
    }
    // Everybody falls silent, and one sound worker must be able to finish alone.
    tick(2 * LEASE_MS);
    for (const last = join(1, nowMs); last.held.size > 0;) done.push(...finish(last, nowMs));

    const ended = failures
      .filter(({ endsPoint }) => endsPoint)
      .map(({ request }) => request.point.x);
    const ofOthers = (names) =>
      names
        .filter((name) => !ended.includes(parseInt(name)))
        .sort()
        .join();
    const givenUp = failures.map(({ request, block }) => `${request.point.x}/${block}`);
    expect(ofOthers([...done, ...givenUp])).toBe(
      ofOthers([...planOf(size).shards()].flatMap(namesIn)),
    );
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

it('keeps workers to their own networks, counts each once, and shares the last one out', () => {
  const { scheduler, join, finish } = setUp();
  const substrate = {
    key: ({ noise }) => ({ noise }),
    cost: () => ({ seconds: 1, bytes: 600 }),
    build: () => ({}),
  };
  const add = (noise, blocks) =>
    scheduler.add(
      planOf({ noise, blocks, model: { substrate, isLongRun: () => true } }).substrateQueues(),
    );
  const networks = (worker) =>
    tasksOf(worker)
      .map(({ shard }) => shard.requests[0].point.noise)
      .join('');
  [8, 2, 2].forEach((blocks, i) => add(i + 1, blocks));
  const [x, y] = [0, 1].map(() => join(2, 0, { memoryBytes: 1000 }));
  const history = [];
  while (x.held.size > 0) {
    history.push(`${networks(x)} ${networks(y)}`);
    for (const worker of [x, x, y, y]) finish(worker);
  }
  expect(history).toEqual(['11 22', '11 33', '11 11']);

  [4, 3, 1].forEach((noise) => add(noise, 2));
  scheduler.leave(x);
  scheduler.assignShards(0);
  expect(networks(y)).toBe('11');
});
