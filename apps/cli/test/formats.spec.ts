// Each folder in fixtures/ was written by the first release of its format, and must never change.
import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratch } from '@episweep/core/test';
import { expect, it } from 'vitest';
import { computed, succeed, tableHashes } from './command.js';

const FIXTURES = join(import.meta.dirname, 'fixtures');

/** Every table keeps its bytes, except that errors in `critical` now also cover the choice of peak. */
async function expectToResume(dir, hashes) {
  const criticalRows = async () =>
    'critical.arrow' in hashes
      ? JSON.parse((await succeed(dir, 'show', 'out', 'critical', '--format', 'json')).stdout)
      : [];
  const before = await criticalRows();
  expect(computed(await succeed(dir, 'run', 'campaign.yaml', '--out', 'out'))).toBe(0);
  const exempt = { 'critical.arrow': undefined };
  expect({ ...tableHashes(join(dir, 'out')), ...exempt }).toEqual({ ...hashes, ...exempt });
  const isWidened = (name) => name.endsWith('_se') && name !== 'c_se';
  const widened = (error) => expect.toSatisfy((now) => now >= error);
  expect(await criticalRows()).toEqual(
    before.map((row) =>
      Object.fromEntries(
        Object.entries(row).map(([name, cell]) => [name, isWidened(name) ? widened(cell) : cell]),
      ),
    ),
  );
}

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

  await expectToResume(dir, before);
  const grow = (out) =>
    succeed(dir, 'run', 'campaign.yaml', '--out', out, '--set', 'replicas=1024');
  const [added, all] = [computed(await grow('out')), computed(await grow('fresh'))];
  expect(added).toBeLessThan(all);
  expect(tableHashes(join(dir, 'out'))).toEqual(tableHashes(join(dir, 'fresh')));
});
