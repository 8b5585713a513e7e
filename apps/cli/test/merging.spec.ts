// Campaigns with more blocks than the jackknife has groups, whose blocks are therefore merged.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { scratch } from '@episweep/model/test';
import { expect, it } from 'vitest';
import {
  computed,
  episweep,
  journalPath,
  journalSize,
  KEEP_NONE,
  succeed,
  tableHashes,
} from './command.js';

const MODEL = `export default {
  name: 'exponential',
  parameters: { rate: { type: 'real' } },
  tables: { points: { time: '' } },
  replicasPerBlock: () => 1,
  replica: ({ rate }, random, tally) => void (tally.time[0] = -Math.log(1 - random()) / rate),
};`;

it(
  'grows, shrinks and verifies a campaign whose journal has stopped growing',
  { tags: 'slow' },
  async () => {
    const dir = scratch({
      'm.js': MODEL,
      'c.yaml': `model: ./m.js\nparameters: { rate: [1, 3] }\n${KEEP_NONE}`,
    });
    const run = (out, replicas, threads) =>
      succeed(
        dir,
        'run',
        'c.yaml',
        '--out',
        out,
        '--set',
        `replicas=${replicas}`,
        '--threads',
        threads,
      );
    const [out, fresh] = [join(dir, 'out'), join(dir, 'fresh')];

    await run('out', 500, '1');
    const [small, smallSize] = [tableHashes(out), journalSize(out)];
    expect(computed(await run('out', 10_000, '3'))).toBe(2 * 9500);
    expect(journalSize(out)).toBeLessThan(1.5 * smallSize);
    await run('fresh', 10_000, '2');
    expect(tableHashes(out)).toEqual(tableHashes(fresh));

    await run('out', 500, '2');
    expect(tableHashes(out)).toEqual(small);
    expect(computed(await run('out', 10_000, '1'))).toBe(0);
    expect(tableHashes(out)).toEqual(tableHashes(fresh));

    const verify = () => episweep(dir, 'verify', 'fresh', '--model', 'm.js', '--sample', '20000');
    expect(await verify()).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(/the sum of block \d+ and \d+ later/),
    });
    // By the layout in docs/results.md: change the first sum of a merged record, and mend its checksums.
    const journal = readFileSync(journalPath(fresh));
    const record = journal.subarray(journal.indexOf('EPSM'));
    record.writeDoubleLE(
      record.readDoubleLE(44 + 8 + 'time'.length) + 1e-9,
      44 + 8 + 'time'.length,
    );
    record.writeUInt32LE(crc32(record.subarray(44, 44 + record.readUInt32LE(8))), 12);
    record.writeUInt32LE(crc32(record.subarray(8, 44)), 4);
    writeFileSync(journalPath(fresh), journal);
    const { code, stdout } = await verify();
    expect([code, stdout.match(/gives other bytes/g).length]).toEqual([1, 1]);
  },
);
