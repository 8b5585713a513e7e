// Each folder in fixtures/ was written by the first release of its format, and must never change.
import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratch } from '@episweep/core/test';
import { expect, it } from 'vitest';
import { computed, succeed, tableHashes } from './command.js';

const FIXTURES = join(import.meta.dirname, 'fixtures');

it.each(readdirSync(FIXTURES))('opens and resumes %s', async (name) => {
  const dir = scratch();
  cpSync(join(FIXTURES, name), dir, { recursive: true });
  const before = tableHashes(join(dir, 'out'));
  expect((await succeed(dir, 'status', 'out')).stdout).toMatch(/state +complete/);
  expect((await succeed(dir, 'verify', 'out')).stdout).toMatch(/journal holds (\d+) of \1 blocks/);
  await succeed(dir, 'report', 'out');
  await succeed(dir, 'export', 'out', '--format', 'csv');
  const { tables } = JSON.parse(readFileSync(join(dir, 'out', 'manifest.json'), 'utf8'));
  for (const [table, { rows }] of Object.entries(tables))
    expect(
      readFileSync(join(dir, 'out', `${table}.csv`), 'utf8')
        .trimEnd()
        .split('\n'),
    ).toHaveLength(1 + rows);

  expect(computed(await succeed(dir, 'run', 'campaign.yaml', '--out', 'out'))).toBe(0);
  expect(tableHashes(join(dir, 'out'))).toEqual(before);
  const grow = (out) =>
    succeed(dir, 'run', 'campaign.yaml', '--out', out, '--set', 'replicas=1024');
  const [added, all] = [computed(await grow('out')), computed(await grow('fresh'))];
  expect(added).toBeLessThan(all);
  expect(tableHashes(join(dir, 'out'))).toEqual(tableHashes(join(dir, 'fresh')));
});
