import { once } from 'node:events';
import { runShard } from '@episweep/model';
import { toy } from '@episweep/model/test';
import { tokenMetadata, connect, PROTOCOL_VERSION, toChunks } from '@episweep/protocol';
import { MemoryStore } from '@episweep/study';
import { campaignOf, firstRound } from '@episweep/study/test';
import { Metadata, status } from '@grpc/grpc-js';
import { expect, it, onTestFinished, vi } from 'vitest';
import { Dispatcher, MAX_BACKLOG_BYTES } from './dispatcher.js';
import { sendInput } from './downloads.js';
import { listen } from './server.js';

const TOKEN = 'sesame';
const HELLO = {
  protocolVersion: PROTOCOL_VERSION,
  name: 'test',
  threads: 1,
  memoryBytes: 1e9,
  modelVersions: { toy: 1 },
};
const until = (condition) => vi.waitUntil(condition, { timeout: 60_000, interval: 5 });

/** A dispatcher behind a real port, with a disk that the test controls. */
async function serve() {
  const campaign = campaignOf(toy, { replicas: 200, parameters: { x: [0, 0.5] } });
  const journal = new MemoryStore();
  const writer = {
    journal,
    backlogBytes: 0,
    written: Promise.resolve(),
    flush: () => writer.written,
    append(results) {
      results.forEach((result) => journal.add(result));
      return writer.written;
    },
  };
  const dispatcher = new Dispatcher({
    campaign,
    writer,
    snapshots: { fractionOf: () => 0 },
    leaseMs: 60_000,
    log: () => undefined,
    stop: (error) => expect.fail(error),
  });
  const listener = await listen(
    { host: '127.0.0.1', port: 0, token: TOKEN },
    { work: (call) => dispatcher.accept(call), getInput: (call) => sendInput(call, undefined) },
  );
  const round = firstRound(campaign);
  const computing = new Promise((resolve) => dispatcher.compute(round, resolve));
  const stored = () => round.reduce((sum, { key, blocks }) => sum + journal.count(key, blocks), 0);
  const client = connect({ address: `127.0.0.1:${listener.port}`, token: TOKEN });
  onTestFinished(async () => {
    dispatcher.close();
    client.close();
    await listener.close(false);
  });

  function join({
    metadata = tokenMetadata(TOKEN),
    hello = {},
    answer = (shard) => runShard(toy, 1, shard),
  } = {}) {
    const call = client.work(metadata);
    const heard = [];
    call.on('data', ({ message }) => {
      heard.push(message.$case);
      if (message.$case !== 'assignment') return;
      const { shardId, points } = message.value;
      const results = answer({ ...message.value, points: points.map((json) => JSON.parse(json)) });
      const chunks = Buffer.isBuffer(results)
        ? [{ shardId, arrow: results, last: true, cpuSeconds: 0 }]
        : toChunks(shardId, results, 0);
      // Twice, as a confused worker might.
      for (const value of [...chunks, ...chunks])
        call.write({ message: { $case: 'result', value } });
    });
    call.write({ message: { $case: 'hello', value: { ...HELLO, ...hello } } });
    return { heard, refusal: once(call, 'error').then(([error]) => error) };
  }
  return { join, client, computing, dispatcher, stored, writer };
}

it('gets every block computed, and counts an answer that comes twice once', async () => {
  const { join, computing, stored, dispatcher } = await serve();
  join();
  await computing;
  expect([stored(), dispatcher.progress().blocksDone]).toEqual([40, 40]);
});

it.each([
  ['a wrong token', tokenMetadata('open')],
  ['no token', new Metadata()],
])('gives nothing to a caller with %s', async (_, metadata) => {
  const { join, client, dispatcher } = await serve();
  const { heard, refusal } = join({ metadata });
  expect(await refusal).toMatchObject({ code: status.UNAUTHENTICATED });
  expect([heard, dispatcher.progress().workers]).toEqual([[], []]);
  await expect(client.getInput({ sha256: '0' }, metadata).toArray()).rejects.toMatchObject({
    code: status.UNAUTHENTICATED,
  });
});

it.each([
  [{ protocolVersion: 99 }, `protocol version 99 and the coordinator version ${PROTOCOL_VERSION}`],
  [{ modelVersions: { toy: 2 } }, 'toy version 2 and the coordinator version 1'],
  [{ modelVersions: {} }, 'does not have the model toy'],
])('refuses a worker with %j', async (hello, details) => {
  const { heard, refusal } = (await serve()).join({ hello });
  expect(await refusal).toMatchObject({
    code: status.FAILED_PRECONDITION,
    details: expect.stringContaining(details),
  });
  expect(heard).toEqual([]);
});

const withTally = (tally) => (shard) =>
  runShard(toy, 1, shard).map((result) => ({ ...result, tally }));

it.each([
  ['another seed', (shard) => runShard(toy, 2, shard), 'another point, seed or model version'],
  [
    'other blocks',
    (shard) => runShard(toy, 1, { ...shard, firstBlock: 7 }),
    'block 7 in place of 0',
  ],
  ['too few blocks', (shard) => runShard(toy, 1, shard).slice(1), 'tallies in place of'],
  ['another shape', withTally({ sum: new Float64Array(2) }), '2 values of sum in place of 1'],
  [
    'an array twice',
    (shard) => runShard(toy, 1, shard).map((result) => ({ ...result, remainders: [result.tally] })),
    'no part of a sum',
  ],
  ['far too much', withTally({ sum: new Float64Array(100_000) }), 'larger than the shard can give'],
  ['noise', () => Buffer.from('not Arrow at all'), 'not the shard that was asked for'],
])('records nothing from a worker that answers with %s', async (_, answer, details) => {
  const { join, computing, stored, dispatcher } = await serve();
  expect(await join({ answer }).refusal).toMatchObject({
    code: status.INVALID_ARGUMENT,
    details: expect.stringContaining(details),
  });
  expect(stored()).toBe(0);
  join();
  await computing;
  expect([stored(), dispatcher.failures.size]).toEqual([40, 0]);
});

it('assigns nothing while the disk is behind, and goes on when it has caught up', async () => {
  const { join, computing, stored, writer } = await serve();
  let catchUp;
  writer.written = new Promise((resolve) => (catchUp = resolve));
  writer.backlogBytes = MAX_BACKLOG_BYTES + 1;
  const early = join();
  await until(() => stored() > 0);
  const late = join();
  await until(() => late.heard.length > 0);
  expect([early.heard, late.heard]).toEqual([['welcome', 'assignment'], ['welcome']]);
  writer.backlogBytes = 0;
  catchUp();
  await computing;
  expect(stored()).toBe(40);
});
