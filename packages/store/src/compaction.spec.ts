import { cpSync, readdirSync } from 'node:fs';
import { GROUPS, mergeSpans, roundTally } from '@episweep/model';
import { scratch } from '@episweep/model/test';
import { expect, it, onTestFinished } from 'vitest';
import { compact } from './compaction.js';
import { JournalWriter } from './journal-writer.js';
import { Journal } from './journal.js';
import { readExcerpt } from './record-reader.js';

const [KEY, OTHER_KEY] = ['a', 'b'].map((digit) => digit.repeat(32));
const SHAPE = { sum: 1, kept: { merge: 'keep', perReplica: 1 } };

const blocks = (from, to, key = KEY) =>
  Array.from({ length: to - from }, (_, i) => ({
    key,
    block: from + i,
    count: 1,
    tally: { sum: Float64Array.of(1 / (from + i + 3)), kept: Float64Array.of(from + i) },
  }));
const asking =
  (...ends) =>
  (key) =>
    key === KEY ? { blockCounts: ends, shape: SHAPE, keptBytes: 8 } : undefined;

async function writerWith(results, dir = scratch()) {
  const writer = await JournalWriter.open(dir, { assertHeld: () => undefined });
  onTestFinished(() => writer.close());
  if (results.length > 0) await writer.append(results, results.length);
  return writer;
}

/** Expects a store to hold all blocks below `end`, and gives the number of records that they take. */
function expectBlocks(store, end, key = KEY) {
  const spans = store.spans(key, end);
  const stored = spans.map((span) => store.read(key, span));
  const inGroupOrder = blocks(0, end).sort((a, b) => (a.block % GROUPS) - (b.block % GROUPS));
  expect(roundTally(mergeSpans(SHAPE, stored))).toEqual(
    roundTally(mergeSpans(SHAPE, inGroupOrder)),
  );
  expect(stored.reduce((sum, { cpuSeconds }) => sum + cpuSeconds, 0)).toBe(end);
  return spans.length;
}

async function reopened(dir) {
  const journal = await Journal.open(dir);
  onTestFinished(() => journal.close());
  return journal;
}

it('leaves one record for each group, and the points of other campaigns as they are', async () => {
  const writer = await writerWith([...blocks(0, 1000), ...blocks(0, 200, OTHER_KEY)]);
  expect(await compact(writer, asking(1000), 0.1)).toBe(true);
  for (const journal of [writer.journal, await reopened(writer.dir)])
    expect([expectBlocks(journal, 1000), expectBlocks(journal, 200, OTHER_KEY)]).toEqual([
      128, 200,
    ]);
  expect(readdirSync(writer.dir)).toEqual(['blocks-0002.bin']);
  expect(await compact(writer, asking(1000), 0)).toBe(false);
});

it('keeps what the earlier rounds of a search need, and the blocks beyond its last', async () => {
  const writer = await writerWith(blocks(0, 1500));
  await compact(writer, asking(16, 300, 1200), 0);
  const journal = await reopened(writer.dir);
  expect([16, 300, 1200, 1500].map((end) => expectBlocks(journal, end))).toEqual([
    16,
    128 + 16,
    2 * 128 + 16,
    2 * 128 + 16 + 300,
  ]);
});

it('keeps a larger campaign whole while a smaller one is computed again beside it', async () => {
  const writer = await writerWith(blocks(0, 1000));
  await compact(writer, asking(1000), 0);
  await writer.append(blocks(0, 400), 400);
  await compact(writer, asking(400), 0);
  const journal = await reopened(writer.dir);
  expect([expectBlocks(journal, 400), expectBlocks(journal, 1000)]).toEqual([128, 128]);
});

it('keeps what is appended meanwhile, and what a thread is reading', async () => {
  const writer = await writerWith(blocks(0, 500));
  const excerpt = writer.journal.excerpt([{ key: KEY, blocks: 500 }]);
  const compacting = compact(writer, asking(900), 0);
  const reading = compacting.then(() => readExcerpt(excerpt, (store) => expectBlocks(store, 500)));
  const [records] = await Promise.all([
    writer.journal.whileReading(reading),
    (async () => {
      for (let block = 500; block < 900; block += 20)
        await writer.append(blocks(block, block + 20), 20);
    })(),
  ]);
  expect(records).toBe(500);
  expectBlocks(writer.journal, 900);
  expect(expectBlocks(await reopened(writer.dir), 900)).toBeLessThan(900 - 300);
});

it('loses nothing if it is killed before any of its steps, and tidies up the next time', async () => {
  const writer = await writerWith(blocks(0, 600));
  const images = [];
  writer.lock.assertHeld = () =>
    cpSync(writer.dir, images[images.push(scratch()) - 1], { recursive: true });
  await compact(writer, asking(600), 0);
  expect(images.map((dir) => readdirSync(dir))).toEqual([
    ['.blocks-0002.bin.draft', 'blocks-0001.bin'],
    ['blocks-0001.bin', 'blocks-0002.bin'],
  ]);
  for (const dir of images) {
    const next = await writerWith([], dir);
    expectBlocks(next.journal, 600);
    await compact(next, asking(600), 0);
    expect([readdirSync(dir).length, next.journal.bytes]).toEqual([1, writer.journal.bytes]);
  }
});

it('removes nothing once its lock is lost', async () => {
  const writer = await writerWith(blocks(0, 300));
  writer.lock.assertHeld = () => expect.fail('taken over');
  await expect(compact(writer, asking(300), 0)).rejects.toThrow('taken over');
  expect(readdirSync(writer.dir)).toEqual(['blocks-0001.bin']);
  expect(expectBlocks(writer.journal, 300)).toBe(300);
});
