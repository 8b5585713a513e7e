import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { scratch } from '@episweep/model/test';
import { tableFromIPC } from 'apache-arrow';
import polars from 'nodejs-polars';
import { expect, it } from 'vitest';
import { openTable } from './table-reader.js';
import { TableWriter } from './table-writer.js';

const COLUMNS = ['integer', 'real', 'text', 'boolean'].map((type) => ({
  name: type,
  type,
  description: `Some ${type}`,
}));

function write(pieces) {
  const dir = scratch();
  const writer = new TableWriter(join(dir, 'sample.arrow'), COLUMNS);
  for (const piece of pieces) writer.append(piece);
  const summary = writer.finish();
  writer.publish();
  writer.close();
  return { dir, summary, bytes: readFileSync(join(dir, 'sample.arrow')) };
}

async function rowsOf(dir) {
  const table = await openTable(dir, 'sample');
  const batches = [];
  for await (const batch of table.batches()) batches.push(batch);
  await table.close();
  return batches.flat();
}

const SMALL = [
  {
    length: 3,
    columns: { integer: -7, real: [0.1, NaN, Infinity], text: 'São Paulo', boolean: true },
  },
  { length: 1, columns: { real: -0, text: '', boolean: false } },
  { length: 1, columns: {} },
];

it('writes nulls for what does not exist, as both Polars and our reader see it', async () => {
  const { dir, bytes, summary } = write(SMALL);
  const expected = [
    [-7, 0.1, 'São Paulo', true],
    [-7, null, 'São Paulo', true],
    [-7, null, 'São Paulo', true],
    [null, 0, '', false],
    [null, null, null, null],
  ];
  expect(polars.readIPC(bytes).rows()).toEqual(expected);
  expect(await rowsOf(dir)).toEqual(expected);
  expect(summary).toEqual({ rows: 5, sha256: createHash('sha256').update(bytes).digest('hex') });
  expect(readdirSync(dir)).toEqual(['sample.arrow']);
});

it('holds a whole stream after its magic, with descriptions, for readers that ignore the footer', () => {
  const table = tableFromIPC(write(SMALL).bytes.subarray(8));
  expect([table.numRows, table.schema.fields[1].metadata.get('description')]).toEqual([
    5,
    'Some real',
  ]);
});

it('gives the same bytes however the rows are handed over', async () => {
  const real = Float64Array.from({ length: 150_000 }, (_, i) => (i % 1000 ? i / 7 : NaN));
  const inPieces = (length) =>
    Array.from({ length: real.length / length }, (_, i) => ({
      length,
      columns: { real: real.subarray(i * length), text: 'a' },
    }));
  const { dir, bytes, summary } = write(inPieces(150_000));
  expect(write(inPieces(500)).summary).toEqual(summary);
  expect(polars.readIPC(bytes).row(149_999)).toEqual([null, 149_999 / 7, 'a', null]);
  expect((await rowsOf(dir))[149_999]).toEqual([null, 149_999 / 7, 'a', null]);
});

it.each([0, 5, 300, 1200])('names a table file that is cut to %i bytes', async (length) => {
  const { dir } = write(SMALL);
  truncateSync(join(dir, 'sample.arrow'), length);
  await expect(rowsOf(dir)).rejects.toThrow(/sample\.arrow: it is not a whole Arrow file/);
});
