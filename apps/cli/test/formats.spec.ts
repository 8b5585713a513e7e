// Each folder in fixtures/ was written by the first release of its format, and must never change.
import { cpSync, readdirSync, readFileSync, rmSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { catalogue } from '@episweep/library/catalogue';
import { openResults } from '@episweep/library/results';
import { scratch } from '@episweep/model/test';
import { expect, it } from 'vitest';
import { computed, journalPath, journalSize, succeed, tableHashes } from './command.js';

const FIXTURES = join(import.meta.dirname, 'fixtures');

/** The fixtures whose model has changed its numbers since. All others must resume without computing. */
const OUTDATED = ['format-1-compartments', 'format-1-lattice'];

/** A search whose method and model have both changed since. */
const OTHER_METHOD = 'format-1-asymptotic';

const manifestOf = (dir) => JSON.parse(readFileSync(join(dir, 'out', 'manifest.json'), 'utf8'));

function copyOf(name) {
  const dir = scratch();
  cpSync(join(FIXTURES, name), dir, { recursive: true });
  return dir;
}

async function expectToOpen(dir) {
  expect((await succeed(dir, 'status', 'out')).stdout).toMatch(/state +complete/);
  expect((await succeed(dir, 'verify', 'out')).stdout).toMatch(/journal holds (\d+) of \1 blocks/);
  await succeed(dir, 'report', 'out');
  await succeed(dir, 'export', 'out', '--format', 'csv');
  for (const [table, { rows }] of Object.entries(manifestOf(dir).tables))
    expect(
      readFileSync(join(dir, 'out', `${table}.csv`), 'utf8')
        .trimEnd()
        .split('\n'),
    ).toHaveLength(1 + rows);
}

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

async function expectToGrow(dir) {
  const replicas = `replicas=${Math.max(1024, 2 * manifestOf(dir).campaign.replicas)}`;
  const grow = (out) => succeed(dir, 'run', 'campaign.yaml', '--out', out, '--set', replicas);
  const [added, all] = [computed(await grow('out')), computed(await grow('fresh'))];
  expect(added).toBeLessThan(all);
  expect(tableHashes(join(dir, 'out'))).toEqual(tableHashes(join(dir, 'fresh')));
}

async function expectToComputeAgain(dir) {
  const run = (out) => succeed(dir, 'run', 'campaign.yaml', '--out', out);
  const [again, anew] = [await run('out'), await run('anew')];
  expect(again.stderr).toMatch(/All of out is computed again: its blocks are from version 1 of/);
  expect(computed(again)).toBe(computed(anew));
  expect(tableHashes(join(dir, 'out'))).toEqual(tableHashes(join(dir, 'anew')));
  expect((await succeed(dir, 'verify', 'out')).stdout).toMatch(/gives the same bytes again/);
}

it.each(readdirSync(FIXTURES).filter((name) => ![...OUTDATED, OTHER_METHOD].includes(name)))(
  'opens and resumes %s',
  async (name) => {
    const dir = copyOf(name);
    const before = tableHashes(join(dir, 'out'));
    await expectToOpen(dir);
    await expectToResume(dir, before);
    await expectToGrow(dir);
  },
);

it('brings a folder of format 1 to format 2, and merges its blocks', { tags: 'slow' }, async () => {
  const dir = copyOf('format-1-many-blocks');
  const out = join(dir, 'out');
  const [hashes, size] = [tableHashes(out), journalSize(out)];
  // The second run reads what the first has merged.
  for (let run = 0; run < 2; run++) await expectToResume(dir, hashes);
  expect(manifestOf(dir).format).toBe(2);
  expect(journalSize(out)).toBeLessThan(size / 2);
  await expectToOpen(dir);
});

it.each(OUTDATED)(
  'opens %s, and computes it again with the newer model',
  { tags: 'slow' },
  async (name) => {
    const dir = copyOf(name);
    const { model, tables } = manifestOf(dir);
    expect(catalogue.find((entry) => entry.name === model.name).version).toBeGreaterThan(
      model.version,
    );
    const before = tableHashes(join(dir, 'out'));
    await expectToOpen(dir);
    const shown = JSON.parse(
      (await succeed(dir, 'show', 'out', 'points', '--format', 'json')).stdout,
    );
    expect(shown).toHaveLength(tables.points.rows);
    const points = await (await openResults(join(dir, 'out'))).table('points');
    const column = model.name === 'compartments' ? 'final_I' : 'survival';
    expect([...points.getChild(column)]).toEqual(shown.map((row) => row[column]));
    expect(tableHashes(join(dir, 'out'))).toEqual(before);
    await expectToComputeAgain(dir);
    await expectToGrow(dir);
  },
);

it('opens a search whose method has changed, and says so before it runs that again', async () => {
  const dir = copyOf(OTHER_METHOD);
  const change = /search followed version 1 of its method/;
  expect((await succeed(dir, 'status', 'out')).stdout).toMatch(/state +complete/);
  expect((await succeed(dir, 'verify', 'out')).stdout).toMatch(change);
  await succeed(dir, 'report', 'out');
  expect((await succeed(dir, 'run', 'campaign.yaml', '--out', 'out')).stderr).toMatch(
    /All of out is computed again/,
  );
  expect((await succeed(dir, 'verify', 'out')).stdout).toMatch(/journal holds (\d+) of \1 blocks/);
});

it('opens a folder of an older model where it was left unfinished', async () => {
  const dir = copyOf('format-1-compartments');
  const out = join(dir, 'out');
  for (const file of readdirSync(out)) if (file !== 'journal') rmSync(join(out, file));
  truncateSync(journalPath(out), journalSize(out) - 1);
  const { stdout } = await succeed(dir, 'status', 'out');
  expect(stdout).toMatch(/progress +[1-9]\d% /);
  expect(stdout).toMatch(/computes all of it again/);
  expect((await succeed(dir, 'report', 'out')).stderr).toMatch(/only computed again/);
  expect(readFileSync(join(out, 'report.html'), 'utf8')).toMatch(/unfinished: [1-9]\d* of its/);
  expect((await succeed(dir, 'verify', 'out')).stdout).toMatch(/journal holds 2 of 3 blocks/);
  await expectToComputeAgain(dir);
});
