import { toy } from '@episweep/model/test';
import { BlockRequest, MemoryStore } from '@episweep/study';
import { expect, it } from 'vitest';
import { OpenRounds } from './open-rounds.js';

function setUp() {
  const store = new MemoryStore();
  const rounds = new OpenRounds(toy, store);
  const closed = [];
  return {
    rounds,
    closed,
    open(name, ...points) {
      const requests = points.map(([x, blocks]) => {
        const point = { width: 1, noise: 1, x };
        return new BlockRequest(toy, 1, point, point, 10 * blocks);
      });
      rounds.open(requests, () => closed.push(name));
    },
    /** Plans what is open, and gives one shard for each point. */
    plan() {
      for (const steps = rounds.plan(); ;) {
        const { done, value } = steps.next();
        if (done) return [...value.shards()].flatMap((shard) => shard.dividePoints(Infinity));
      }
    },
    record(shard) {
      for (const span of shard.spans) store.add({ key: shard.requests[0].key, ...span });
      rounds.recorded(shard);
    },
  };
}

it('closes each round when its own blocks are recorded, and counts only the open ones', () => {
  const { rounds, closed, open, plan, record } = setUp();
  open('first', [0, 4], [1, 4]);
  open('second', [2, 4]);
  const [a, b, c] = plan();
  record(a);
  record(c);
  expect([closed, rounds.amounts]).toMatchObject([['second'], { blocks: 8, blocksDone: 4 }]);
  record(b);
  expect(closed).toEqual(['second', 'first']);
});

it('computes once the blocks that several rounds ask for', () => {
  const { closed, open, plan, record } = setUp();
  open('fewer', [0, 200]);
  open('same', [0, 200]);
  open('more', [0, 500]);
  const blocks = [];
  for (let shards; (shards = plan()).length > 0; shards.forEach(record))
    blocks.push(...shards.map(({ blockCount }) => blockCount));
  expect([blocks, closed]).toEqual([
    [200, 300],
    ['fewer', 'same', 'more'],
  ]);
});

it('closes the rounds of a point that is given up, and does not try it for a later one', () => {
  const { rounds, closed, open, plan } = setUp();
  open('first', [0, 200]);
  const [{ requests }] = plan();
  rounds.gaveUp({ request: requests[0], endsPoint: false });
  expect(closed).toEqual([]);
  rounds.gaveUp({ request: requests[0], endsPoint: true });
  open('later', [0, 400]);
  expect([plan(), closed]).toEqual([[], ['first', 'later']]);
});
