// The coordinator's main thread renews the lock and heeds Ctrl-C, so no slow code of a model may run on it.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratch } from '@episweep/model/test';
import { expect, it } from 'vitest';
import { journalSize, start, succeed, tableHashes, until } from './command.js';

const STUCK = `import { writeFileSync } from 'node:fs';
import { defineModel } from 'episweep';
export default defineModel({
  name: 'stuck',
  parameters: {},
  tables: { points: { x: '' } },
  replica: (_, random, tally) => void (tally.x[0] = random()),
  estimate() {
    writeFileSync('estimating', '');
    for (;;);
  },
});`;

async function expectResponsive(dir, { child, done }) {
  const journal = join(dir, 'out', 'journal');
  const beats = () =>
    Number(
      readFileSync(
        join(
          journal,
          readdirSync(journal).find((name) => name.startsWith('lock-')),
        ),
      ),
    );
  const before = beats();
  await until(() => beats() >= before + 2);
  child.kill('SIGINT');
  expect(await done).toMatchObject({
    signal: 'SIGINT',
    stderr: expect.stringContaining('Finished work is kept'),
  });
}

it('renews the lock and heeds Ctrl-C while an estimate never ends', async () => {
  const dir = scratch({ 'stuck.ts': STUCK, 'c.yaml': 'model: ./stuck.ts' });
  const run = start(dir, 'run', 'c.yaml', '--out', 'out');
  await until(() => readdirSync(dir).includes('estimating'));
  await expectResponsive(dir, run);
});

it(
  'renews the lock and heeds Ctrl-C during a long sensitivity analysis',
  { tags: 'slow' },
  async () => {
    const dir = scratch({
      'c.yaml': `model: compartments
definition: seirs-cosine
parameters: { solver: rk4, dt: 0.01, duration: 150000, record_every: 0 }
analysis: { sensitivity: true }`,
    });
    const run = start(dir, 'run', 'c.yaml', '--out', 'out', '--threads', '2');
    // The point's one block is finished long before its sensitivities are.
    await until(() => journalSize(join(dir, 'out')) > 0);
    await expectResponsive(dir, run);
  },
);

it('keeps costly analyses in the journal, and computes no block for them', async () => {
  const dir = scratch({
    'c.yaml':
      'model: compartments\ndefinition: seirs\nparameters: { solver: rk4, duration: 50, beta: [0.4, 0.5] }',
  });
  const analyses = ['--set', 'sensitivity=true', '--set', 'attractor={ of: I }'];
  const run = async (out, ...more) =>
    (await succeed(dir, 'run', 'c.yaml', '--out', out, ...more)).stderr;
  await run('out');
  expect(await run('out', ...analyses)).toContain(
    '0 of 2 blocks to compute, and 4 results without noise',
  );
  const size = journalSize(join(dir, 'out'));
  expect(await run('out', ...analyses)).toContain('0 of 2 blocks to compute\n');
  expect(journalSize(join(dir, 'out'))).toBe(size);
  await run('fresh', ...analyses, '--threads', '1');
  expect(tableHashes(join(dir, 'out'))).toEqual(tableHashes(join(dir, 'fresh')));
  expect((await succeed(dir, 'verify', 'out', '--sample', '6')).stdout).toMatch(
    /a result without noise of .* same bytes/,
  );
});
