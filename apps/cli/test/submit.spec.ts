import { readdirSync } from 'node:fs';
import { scratch } from '@episweep/model/test';
import { expect, it } from 'vitest';
import { EPISWEEP, episweep, launch, SMALL, succeed } from './command.js';

const SUBMIT = ['submit', 'c.yaml', '--out', 'out', '--workers', '50'];

it('prints both jobs with --dry-run, keeps the coordinator small, and touches nothing', async () => {
  const dir = scratch({ 'c.yaml': SMALL });
  const options = [
    '--partition',
    'long',
    '-c',
    '32',
    '--mem=64G',
    '--exclusive',
    '-t2:00:00',
    '-N1',
  ];
  const { stdout } = await succeed(dir, ...SUBMIT, '--dry-run', '--', ...options);
  const [coordinator, workers] = stdout.match(/^# sbatch .*/gm);
  expect(coordinator).toMatch(/ --mem=1024M --partition long -t2:00:00 -N1 \S+coordinator.sh$/);
  expect(workers).toContain(
    `--array=1-50 --dependency=after:COORDINATOR_JOB_ID ${options.join(' ')} `,
  );
  expect(stdout.match(/^#SBATCH --signal=/gm)).toHaveLength(2);
  expect(readdirSync(dir)).toEqual(['c.yaml']);
});

it.each([
  [['--array=1-3'], 'use --workers'],
  [['-d', 'singleton'], 'give it that with --coordinator-option'],
  [['--no-req'], '--no-req cannot be used'],
  [['-n', '8'], 'give it cores with --cpus-per-task'],
  [['--time=5', 'job.sh'], '"job.sh" is not an sbatch option'],
])('refuses the sbatch options %j', async (options, message) => {
  const result = await episweep(
    scratch({ 'c.yaml': SMALL }),
    ...SUBMIT,
    '--dry-run',
    '--',
    ...options,
  );
  expect(result).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
});

const withCost = (cost, shape = '{ sum: 1 }') => ({
  'c.yaml': 'model: ./model.ts\nreplicas: 64000\nparameters: { x: { from: 1, to: 40, step: 1 } }',
  'model.ts': `import { defineModel } from 'episweep';
export default defineModel({
  name: 'costly',
  summary: 'Has a forecast',
  parameters: { x: { type: 'real', description: 'A label' } },
  tables: { points: { mean: 'The mean' } },
  tallyShape: () => (${shape}),
  cost: () => (${cost}),
  replica() {},
  estimate: ({ sum }) => ({ points: { mean: sum[0] } }),
});`,
});

it.each([
  [
    {
      'c.yaml': 'model: sis-network\nparameters: { nodes: [1000, 3e6], gamma: 2.75, lambda: 0.1 }',
    },
    ['--mem', '200'],
    /needs about 4\d\d MiB .* --mem gives it 200 MiB. Ask for --mem=5\d\dM/,
  ],
  [withCost('{ seconds: 3600, bytes: 0 }'), ['-t', '5'], /take 1 h 0 min.* --time=122\./],
])('compares the plan with what is asked for (%#)', async (files, options, message) => {
  const result = await episweep(scratch(files), ...SUBMIT, '--dry-run', '--', ...options);
  expect(result).toMatchObject({ code: 2, stderr: expect.stringMatching(message) });
});

it('lets a long run outlast the time limit, since it saves snapshots', async () => {
  const dir = scratch({
    'c.yaml': 'model: sis-network\nparameters: { nodes: 1e4, gamma: 2.5, lambda: 1, average: 1e9 }',
  });
  expect((await succeed(dir, ...SUBMIT, '--dry-run', '--', '-t', '5')).stderr).toBe('');
});

it('gives the coordinator the memory and cores for a large tally', async () => {
  const dir = scratch(withCost('{ seconds: 1, bytes: 0 }', '{ sum: 1, map: 4e6 }'));
  const { stdout } = await succeed(dir, ...SUBMIT, '--dry-run');
  const [, mib] = /--cpus-per-task=4 --mem=(\d+)M \S+coordinator.sh$/m.exec(stdout);
  // A result of 32 MB from each of the 50 workers at once, and a few for each thread.
  expect(Number(mib)).toBeGreaterThan(32 * (50 + 4 * 8));
  expect(Number(mib)).toBeLessThan(10_000);
});

it('says so where there is no Slurm, before it makes a folder', async () => {
  const dir = scratch({ 'c.yaml': SMALL });
  const result = await launch(dir, [process.execPath, EPISWEEP, ...SUBMIT], { PATH: dir }).done;
  expect(result).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('sbatch was not found'),
  });
  expect(readdirSync(dir)).toEqual(['c.yaml']);
});
