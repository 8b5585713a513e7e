import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratch } from '@episweep/model/test';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { JournalWriter } from './journal-writer.js';
import { Journal } from './journal.js';
import { encodeRecord } from './record.js';

const KEY = '0123456789abcdef0123456789abcdef';
const BLOCKS = [0, 1, 2, 3, 4];
const FREE = { assertHeld: () => undefined, mayHaveDisplacedOwner: false };

const resultOf = (block, length = 3) => ({
  key: KEY,
  block,
  count: 1,
  tally: {
    sum: Float64Array.from({ length }, (_, i) => block + 1 / (i + 3)),
    é: Float64Array.of(Math.PI),
  },
});
const RECORD_BYTES = encodeRecord(resultOf(0), 0).length;

async function append(dir, results, lock = FREE) {
  const writer = await JournalWriter.open(dir, lock);
  await Promise.all(results.map((result) => writer.append([result], 0.5)));
  await writer.close();
}

async function filledJournal(length) {
  const dir = scratch();
  await append(
    dir,
    BLOCKS.map((block) => resultOf(block, length)),
  );
  const path = join(dir, 'blocks-0001.bin');
  return { dir, path, bytes: readFileSync(path) };
}

/** The blocks that a reader finds, each checked against what was written. */
async function survivors(dir, length) {
  const journal = await Journal.open(dir);
  const found = BLOCKS.filter((block) =>
    journal.spans(KEY, 100).some((span) => span.block === block),
  );
  for (const block of found) {
    const stored = journal.read(KEY, journal.spans(KEY, block + 1).at(-1));
    const read = encodeRecord({ key: KEY, block, count: 1, ...stored }, stored.cpuSeconds);
    expect(read.equals(encodeRecord(resultOf(block, length), 0.5))).toBe(true);
  }
  journal.close();
  return found;
}

it('gives back what was appended, and counts a block that came twice once', async () => {
  const { dir } = await filledJournal();
  await append(dir, [resultOf(2)]);
  const journal = await Journal.open(dir);
  expect(journal.read(KEY, journal.spans(KEY, 5)[2])).toEqual({
    tally: resultOf(2).tally,
    cpuSeconds: 0.5,
  });
  expect([
    journal.count(KEY, 100),
    journal.count(KEY, 3),
    journal.count('f'.repeat(32), 3),
  ]).toEqual([5, 3, 0]);
  journal.close();
});

it('loses only its last record when cut at any byte of it, and heals', async () => {
  const { dir, path, bytes } = await filledJournal();
  for (let length = 4 * RECORD_BYTES; length < bytes.length; length++) {
    writeFileSync(path, bytes.subarray(0, length));
    expect(await survivors(dir)).toEqual([0, 1, 2, 3]);
    await append(dir, [resultOf(4)]);
    expect(readFileSync(path)).toEqual(bytes);
  }
});

it('loses only the records that a stretch of zeros or noise touches', async () => {
  const { dir, path, bytes } = await filledJournal();
  const stretch = [
    fc.nat(bytes.length - 1),
    fc.integer({ min: 1, max: 2 * RECORD_BYTES }),
    fc.constantFrom(0, 0xff, 'EPSB'),
  ];
  const property = fc.asyncProperty(...stretch, async (start, length, filler) => {
    const damaged = Buffer.from(bytes).fill(filler, start, Math.min(bytes.length, start + length));
    const recordIn = (file, block) =>
      file.subarray(block * RECORD_BYTES, (block + 1) * RECORD_BYTES);
    writeFileSync(path, damaged);
    expect(await survivors(dir)).toEqual(
      BLOCKS.filter((block) => recordIn(damaged, block).equals(recordIn(bytes, block))),
    );
  });
  await fc.assert(property, { seed: 1, numRuns: 300 });
});

it('finds its way past damage to records larger than its read buffer', async () => {
  const { dir, path, bytes } = await filledJournal(600_000);
  const record = bytes.length / 5;
  writeFileSync(path, bytes.fill(0, record, 2 * record + 100));
  expect(await survivors(dir, 600_000)).toEqual([0, 3, 4]);
  const journal = await Journal.open(dir);
  expect(journal.damage).toEqual([{ path, start: record, length: 2 * record }]);
  journal.close();
});

it('finds the same records from their headers alone, and not one that is cut short', async () => {
  const { dir, path, bytes } = await filledJournal(2000);
  writeFileSync(path, bytes.subarray(0, -1));
  const journal = await Journal.open(dir, { headersOnly: true });
  expect(journal.spans(KEY, 5).map(({ block }) => block)).toEqual([0, 1, 2, 3]);
  journal.close();
});

it('starts a file of its own after displacing an owner that may be alive', async () => {
  const dir = scratch();
  await append(dir, [resultOf(0)]);
  await append(dir, [resultOf(1)]);
  await append(dir, [resultOf(2)], { ...FREE, mayHaveDisplacedOwner: true });
  expect(readdirSync(dir)).toEqual(['blocks-0001.bin', 'blocks-0002.bin']);
  expect(await survivors(dir)).toEqual([0, 1, 2]);
});

it('writes nothing once its lock is lost', async () => {
  const dir = scratch();
  const lock = { ...FREE };
  const writer = await JournalWriter.open(dir, lock);
  lock.assertHeld = () => expect.fail('taken over');
  await expect(writer.append([resultOf(0)], 0.5)).rejects.toThrow('taken over');
  await writer.close();
  expect(await survivors(dir)).toEqual([]);
});
